import java.awt.AWTEvent;
import java.awt.Component;
import java.awt.Container;
import java.awt.Dialog;
import java.awt.GraphicsEnvironment;
import java.awt.Label;
import java.awt.Toolkit;
import java.awt.event.WindowEvent;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;

/**
 * Starts ImageJ or Fiji with no Python in sight. Each line of its input is a macro, after which it
 * prints "ended". It also prints the words of each dialog that opens.
 */
public class Start {
    public static void main(String[] arguments) throws Exception {
        boolean isFiji = arguments[0].equals("fiji"), hasDisplay = !GraphicsEnvironment.isHeadless();
        if (isFiji || !hasDisplay) { // as Fiji's launcher does
            Class.forName("net.imagej.patcher.LegacyInjector").getMethod("preinit").invoke(null);
        }
        if (isFiji) {
            Object gateway = Class.forName("net.imagej.ImageJ").getConstructor().newInstance();
            Object ui = gateway.getClass().getMethod("ui").invoke(gateway);
            if (hasDisplay) ui.getClass().getMethod("showUI").invoke(ui);
        } else if (hasDisplay) {
            ij.ImageJ.main(new String[] {"-port0"});
        }
        if (hasDisplay) Toolkit.getDefaultToolkit().addAWTEventListener(Start::tell, AWTEvent.WINDOW_EVENT_MASK);
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = input.readLine()) != null; ) {
            String macro = line;
            Thread thread = new Thread(() -> ij.IJ.runMacro(macro), "Run$_Macro$");
            thread.start();
            thread.join();
            System.out.println("ended");
        }
    }

    private static void tell(AWTEvent event) {
        if (event.getID() == WindowEvent.WINDOW_OPENED && event.getSource() instanceof Dialog) {
            System.out.println("dialog:" + words((Dialog) event.getSource()));
        }
    }

    private static String words(Component part) {
        StringBuilder text = new StringBuilder(part instanceof Label ? " " + ((Label) part).getText() : "");
        if (part instanceof Container) {
            for (Component child : ((Container) part).getComponents()) text.append(words(child));
        } else if (part.getClass().getSimpleName().equals("MultiLineLabel")) {
            try {
                Field lines = part.getClass().getDeclaredField("lines");
                lines.setAccessible(true);
                text.append(' ').append(String.join(" ", (String[]) lines.get(part)));
            } catch (ReflectiveOperationException error) {
                throw new IllegalStateException(error);
            }
        }
        return text.toString();
    }
}
