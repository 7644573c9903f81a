package fijiporosity;

import static fijiporosity.Porosity_Plugin.setting;

import ij.IJ;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import py4j.ClientServer;
import py4j.ClientServerConnection;
import py4j.Py4JException;
import py4j.PythonClient;
import py4j.reflection.ReflectionUtil;
import py4j.reflection.RootClassLoadingStrategy;

/** The Python process that runs the commands. It ends by itself when this Java has gone. */
public final class Worker {
    public interface Python {
        void connect(int javaPort, Carrier carrier);

        void run(String label);
    }

    private final Process process;
    private final File folder = Files.createTempDirectory("fiji-porosity-").toFile();
    private final StringBuffer said = new StringBuffer();
    private final CompletableFuture<Integer> port = new CompletableFuture<>();
    private final Map<Thread, ClientServerConnection> connections = new ConcurrentHashMap<>();
    private final ClientServer server;
    private final Python python;

    Worker(ProcessBuilder builder) throws IOException {
        String program = String.join(" ", builder.command());
        IJ.showStatus(setting("starting"));
        String token = UUID.randomUUID().toString();
        builder.command().addAll(Arrays.asList("-P", "-m", setting("module")));
        // Unlike a command line, the environment cannot be read by other users.
        builder.environment().put("FIJI_POROSITY_TOKEN", token);
        builder.environment().put("FIJI_POROSITY_FOLDER", folder.getPath());
        builder.environment().put("FIJI_POROSITY_JAR", setting("version"));
        try {
            process = Programs.start(builder);
        } catch (IOException error) {
            folder.delete();
            throw new IOException(setting("notStarted", program, error.getMessage()), error);
        }
        inBackground(this::readUntilItEnds);
        try {
            ReflectionUtil.setClassLoadingStrategy(new RootClassLoadingStrategy());
            server = new ClientServer.ClientServerBuilder().autoStartJavaServer(false).authToken(token)
                    .socketFactory(new DirectSockets()).javaPort(0).pythonPort(port.get(5, TimeUnit.MINUTES)).build();
            // Py4J's threads inherit being daemons, and so cannot keep ImageJ from ending.
            inBackground(server::startServer).join();
            python = (Python) server.getPythonServerEntryPoint(new Class<?>[] {Python.class});
            python.connect(server.getJavaServer().getListeningPort(), new Carrier(folder.toPath()));
        } catch (ExecutionException | InterruptedException | TimeoutException | Py4JException error) {
            process.destroyForcibly();
            throw new IOException(setting("notStarted", program, said), error);
        } finally {
            IJ.showStatus("");
        }
    }

    boolean isAlive() {
        return process.isAlive() && folder.exists();
    }

    /** Python's calls run on this same thread, so they see its macro options and current image. */
    void run(String label) throws IOException {
        try {
            python.run(label);
        } catch (Py4JException error) {
            stop();
            throw new IOException(setting("died", said), error);
        }
        // Each click has a thread of its own, and Py4J would keep its connection for ever.
        connections.put(Thread.currentThread(), ((PythonClient) server.getPythonClient()).getPerThreadConnection());
        for (Thread thread : connections.keySet()) {
            ClientServerConnection unused = thread.isAlive() ? null : connections.remove(thread);
            if (unused != null) unused.shutdown();
        }
    }

    static Thread inBackground(Runnable task) {
        Thread thread = new Thread(task, "fiji-porosity");
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    private void readUntilItEnds() {
        try (BufferedReader output = Programs.outputOf(process)) {
            for (String line; (line = output.readLine()) != null; ) {
                if (line.matches("port \\d+") && port.complete(Integer.valueOf(line.substring(5)))) continue;
                said.append(line).append('\n').delete(0, Math.max(0, said.length() - 800));
            }
        } catch (IOException error) {
            said.append(error);
        }
        stop();
        port.completeExceptionally(new IOException());
    }

    private synchronized void stop() {
        process.destroyForcibly();
        if (server != null) server.shutdown();
        File[] left = folder.listFiles();
        if (left != null) for (File file : left) file.delete();
        folder.delete();
    }
}
