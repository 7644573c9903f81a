package fijiporosity;

import ij.IJ;
import ij.Macro;
import ij.plugin.PlugIn;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Properties;

/** Every item of Analyze > Porosity. It hands its label to Python, which does the rest. */
public class Porosity_Plugin implements PlugIn {
    private static final Properties SETTINGS = new Properties();
    private static Worker worker;

    static {
        try (Reader reader = new InputStreamReader(
                Porosity_Plugin.class.getResourceAsStream("settings.properties"), StandardCharsets.UTF_8)) {
            SETTINGS.load(reader);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    /** A setting or a message, as settings.py wrote it into the jar. */
    static String setting(String name, Object... values) {
        String text = SETTINGS.getProperty(name);
        return values.length == 0 ? text : String.format(text, values);
    }

    @Override
    public void run(String label) {
        try {
            runningWorker().run(label);
        } catch (IOException error) {
            // IJ.error stops any macro that is running, so Cancel after a click must not reach it.
            boolean isClick = !Thread.currentThread().getName().startsWith("Run$_");
            if (isClick && Macro.MACRO_CANCELED.equals(error.getMessage())) return;
            IJ.error(label, error.getMessage());
        }
    }

    private static synchronized Worker runningWorker() throws IOException {
        if (worker == null || !worker.isAlive()) {
            ProcessBuilder python = FirstRun.python();
            try {
                worker = new Worker(python);
            } catch (IOException error) {
                FirstRun.forget();
                throw error;
            }
        }
        return worker;
    }
}
