package fijiporosity;

import static fijiporosity.Porosity_Plugin.setting;

import ij.IJ;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/** Starts Python and uv, and reads what they print. */
final class Programs {
    static final String SYSTEM = IJ.isWindows() ? "windows" : IJ.isMacOSX() ? "mac" : "linux";
    private static final int MILLISECONDS_TO_CLEAN_UP = 60_000;
    private static final int LONGEST_QUOTE = 300;

    static final class Stopped extends IOException {
        private static final long serialVersionUID = 1;

        Stopped() {
            super(setting("stopped"));
        }
    }

    private Programs() {}

    /** The Microsoft Store's Python is a kind of link that Java can list and start, but not open. */
    static boolean exists(String program) {
        File file = new File(program);
        if (file.isFile()) return true;
        String[] names = IJ.isWindows() && file.getParent() != null ? file.getParentFile().list() : null;
        return names != null && Arrays.asList(names).contains(file.getName());
    }

    /** Whatever it starts will download no Python, unless the caller allows that afterwards. */
    static ProcessBuilder command(List<String> words) {
        ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(words));
        Map<String, String> variables = builder.environment();
        // Other programs set PYTHONHOME and PYTHONPATH for the whole computer, for a Python of their own.
        variables.keySet().removeIf(name -> name.toUpperCase(Locale.ROOT).startsWith("PYTHON"));
        variables.remove("UV"); // it tells set_up.py that uv has started it
        variables.put("PYTHONIOENCODING", "utf-8:replace");
        variables.put("PYTHON_MANAGER_AUTOMATIC_INSTALL", "false");
        variables.put("UV_PYTHON_DOWNLOADS", "never");
        variables.put("UV_NO_PROGRESS", "1");
        if (words.get(0).equals(Uv.PROGRAM.toString())) Uv.keepItsFilesWithOurs(variables);
        return builder;
    }

    static Process start(ProcessBuilder builder) throws IOException {
        Process started = builder.redirectErrorStream(true).start();
        started.getOutputStream().close();
        return started;
    }

    static BufferedReader outputOf(Process process) {
        return new BufferedReader(new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8));
    }

    /** Runs a program to its end, or until Esc is pressed. Returns its exit code. */
    static int follow(ProcessBuilder builder, String status, Consumer<String> listener) throws IOException {
        Process process = start(builder);
        IJ.resetEscape();
        IJ.showStatus(status);
        boolean cleansUp = false;
        try (BufferedReader output = outputOf(process)) {
            // Without waiting for a line, since uv prints none while it downloads.
            while (process.isAlive() || output.ready()) {
                stopAtEscape();
                String line = output.ready() ? output.readLine() : null;
                if (line == null) IJ.wait(20);
                else listener.accept(line);
                cleansUp |= line != null && line.startsWith("progress\t");
            }
            return process.exitValue();
        } finally {
            // set_up.py prints twice a second. When it finds the pipe closed, it cleans up and ends.
            for (int left = cleansUp ? MILLISECONDS_TO_CLEAN_UP : 0; process.isAlive() && left > 0; left -= 20) IJ.wait(20);
            process.destroy();
            IJ.showProgress(1.0);
            IJ.showStatus("");
        }
    }

    static void stopAtEscape() throws Stopped {
        if (!IJ.escapePressed()) return;
        IJ.resetEscape();
        throw new Stopped();
    }

    /** The end of a program's or Java's own words, in lines that fit a dialog. */
    static String shortened(String text) {
        String line = text.trim().replaceAll("\\s+", " ");
        if (line.length() > LONGEST_QUOTE) line = "..." + line.substring(line.length() - LONGEST_QUOTE);
        return line.replaceAll("(.{1,80})(?: |$)|(.{80})", "$1$2\n").trim();
    }
}
