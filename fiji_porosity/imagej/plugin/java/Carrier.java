package fijiporosity;

import ij.process.ImageProcessor;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Executable;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import py4j.Py4JException;
import py4j.reflection.ReflectionEngine;

/** What Py4J does too slowly, or not at all. Its other half is bridge/to_parent.py. */
public final class Carrier {
    public interface Callback {
        Object call(String method, Object[] arguments);
    }

    private static final int BLOCK = 1 << 16;

    private final ReflectionEngine engine = new ReflectionEngine();
    private final Path folder;

    Carrier(Path folder) {
        this.folder = folder;
    }

    public void waitForever() throws InterruptedException {
        Thread.currentThread().join();
    }

    public Class<?> load(String name) throws ClassNotFoundException {
        return Class.forName(name);
    }

    public String className(Object object) {
        return object.getClass().getName();
    }

    /** The parameter types of each public overload, a line each. An empty name means constructors. */
    public String overloads(Class<?> type, String name) {
        StringBuilder lines = new StringBuilder();
        for (Executable each : name.isEmpty() ? type.getConstructors() : type.getMethods()) {
            if (!name.isEmpty() && !each.getName().equals(name)) continue;
            for (Class<?> parameter : each.getParameterTypes()) lines.append(parameter.getTypeName()).append(' ');
            lines.append('\n');
        }
        return lines.toString();
    }

    public Object proxy(Class<?> type, Callback callback) {
        Object identity = new Object();
        return Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {type}, (self, method, arguments) -> {
            if (method.getName().equals("equals")) return self == arguments[0];
            if (method.getDeclaringClass() == Object.class) return method.invoke(identity);
            try {
                return callback.call(method.getName(), arguments);
            } catch (Py4JException error) {
                throw new IllegalStateException(Porosity_Plugin.setting("died", ""), error);
            }
        });
    }

    /** Each word starts with its type. A call is its arguments, and then the method's name. */
    public String callAll(Object target, String calls) {
        StringJoiner results = new StringJoiner("\0");
        List<Object> arguments = new ArrayList<>();
        for (String word : calls.split("\0")) {
            String text = word.substring(1);
            switch (word.charAt(0)) {
                case 's': arguments.add(text); break;
                case 'i': arguments.add(Integer.valueOf(text)); break;
                case 'd': arguments.add(Double.valueOf(text)); break;
                case 'b': arguments.add(Boolean.valueOf(text)); break;
                default:
                    Object[] given = arguments.toArray();
                    Object result = engine.invoke(target, engine.getMethod(target, text, given), given);
                    results.add(result == null || result == ReflectionEngine.RETURN_VOID ? "n"
                            : result.getClass().getSimpleName().substring(0, 2) + result);
                    arguments.clear();
            }
        }
        return results.toString();
    }

    /** Py4J would send a byte[] as text, so pixels are reached through their processor. */
    private static Object arrayOf(Object holder) {
        return holder instanceof ImageProcessor ? ((ImageProcessor) holder).getPixels() : holder;
    }

    private static int bytesEach(Object array) {
        return array instanceof byte[] ? 1 : array instanceof short[] ? 2 : array instanceof double[] ? 8 : 4;
    }

    private static ByteBuffer buffer(Object array) {
        int bytes = bytesEach(array) * Math.min(BLOCK, Array.getLength(array));
        return ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
    }

    /** Write an array, or a processor's pixels, to a file. Returns the type of its numbers. */
    public String write(Object holder, String name) throws IOException {
        Object array = arrayOf(holder);
        ByteBuffer bytes = buffer(array);
        try (OutputStream file = Files.newOutputStream(folder.resolve(name))) {
            for (int at = 0, count; (count = Math.min(BLOCK, Array.getLength(array) - at)) > 0; at += count) {
                if (array instanceof byte[]) bytes.duplicate().put((byte[]) array, at, count);
                else if (array instanceof short[]) bytes.asShortBuffer().put((short[]) array, at, count);
                else if (array instanceof int[]) bytes.asIntBuffer().put((int[]) array, at, count);
                else if (array instanceof float[]) bytes.asFloatBuffer().put((float[]) array, at, count);
                else bytes.asDoubleBuffer().put((double[]) array, at, count);
                file.write(bytes.array(), 0, bytesEach(array) * count);
            }
        }
        return array.getClass().getComponentType().getName();
    }

    /** Fill an array, or a processor's pixels, from a file. */
    public void read(Object holder, String name) throws IOException {
        Object array = arrayOf(holder);
        ByteBuffer bytes = buffer(array);
        try (DataInputStream file = new DataInputStream(Files.newInputStream(folder.resolve(name)))) {
            for (int at = 0, count; (count = Math.min(BLOCK, Array.getLength(array) - at)) > 0; at += count) {
                file.readFully(bytes.array(), 0, bytesEach(array) * count);
                if (array instanceof byte[]) bytes.duplicate().get((byte[]) array, at, count);
                else if (array instanceof short[]) bytes.asShortBuffer().get((short[]) array, at, count);
                else if (array instanceof int[]) bytes.asIntBuffer().get((int[]) array, at, count);
                else if (array instanceof float[]) bytes.asFloatBuffer().get((float[]) array, at, count);
                else bytes.asDoubleBuffer().get((double[]) array, at, count);
            }
        }
    }
}
