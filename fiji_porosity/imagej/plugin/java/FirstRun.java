package fijiporosity;

import static fijiporosity.Porosity_Plugin.setting;

import ij.IJ;
import ij.Macro;
import ij.gui.GenericDialog;
import java.awt.GraphicsEnvironment;
import java.awt.TextField;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds a Python that has the package. If there is none, it has set_up.py make one. */
final class FirstRun {
    private static final Path FOLDER = Paths.get(System.getProperty("user.home"), setting("folder"));
    private static final Path RECORD = FOLDER.resolve("python.txt");

    private FirstRun() {}

    static String python() throws IOException {
        if (new File(setting("python")).isFile()) return setting("python");
        String message = setting("welcome", FOLDER);
        while (!Files.exists(RECORD) || !new File(Files.readAllLines(RECORD).get(0)).isFile()) {
            if (GraphicsEnvironment.isHeadless()) throw new IOException(setting("cannotAsk"));
            GenericDialog dialog = ask(message);
            // As an error, this stops a macro, which wasCanceled() does not. After a click it is silent.
            if (!dialog.wasOKed()) throw new IOException(Macro.MACRO_CANCELED);
            String chosen = ((TextField) dialog.getStringFields().get(0)).getText().trim().replace("\"", "");
            message = setUp(chosen, dialog.getNextBoolean());
        }
        return Files.readAllLines(RECORD).get(0);
    }

    /** After a Python has failed to start, the next command offers to set up again. */
    static void forget() throws IOException {
        Files.deleteIfExists(RECORD);
    }

    private static GenericDialog ask(String message) {
        String options = Macro.getOptions();
        Macro.setOptions(null); // or the dialog would take them for its answers
        GenericDialog dialog = new GenericDialog(setting("title"));
        dialog.addMessage(message);
        dialog.addFileField(setting("pythonLabel"), "", 30);
        dialog.addCheckbox(setting("uvLabel"), false);
        dialog.setOKLabel(setting("okLabel"));
        dialog.showDialog();
        Macro.setOptions(options);
        return dialog;
    }

    /** Returns what to tell the user if it fails. */
    private static String setUp(String chosen, boolean uvMayDownload) throws IOException {
        Files.createDirectories(FOLDER);
        for (String name : new String[] {"set_up.py", setting("wheel")}) {
            try (InputStream file = FirstRun.class.getResourceAsStream(name)) {
                Files.copy(file, FOLDER.resolve(name), StandardCopyOption.REPLACE_EXISTING);
            }
        }
        String system = IJ.isWindows() ? "windows" : IJ.isMacOSX() ? "mac" : "linux";
        String launchers = setting("launchers." + system).replace("~", System.getProperty("user.home"));
        if (!chosen.isEmpty()) launchers = chosen + (chosen.matches(".*\\buv(\\.exe)?") ? setting("uvWords") : "");
        String failure = setting(chosen.isEmpty() ? "noPython" : "notPython");
        for (String launcher : launchers.split("\n")) {
            List<String> words = new ArrayList<>(Arrays.asList(launcher.split("\t")));
            words.addAll(Arrays.asList("set_up.py", setting("wheel"), setting("version")));
            ProcessBuilder builder = new ProcessBuilder(words).directory(FOLDER.toFile());
            builder.environment().put("UV_PYTHON_DOWNLOADS", uvMayDownload ? "automatic" : "never");
            builder.environment().put("PYTHON_MANAGER_AUTOMATIC_INSTALL", "false");
            StringBuilder told = new StringBuilder();
            boolean isLastWord = follow(builder, told);
            if (told.length() > 0) failure = told.toString();
            if (isLastWord) break;
        }
        return failure;
    }

    /** Shows the progress. Returns whether it would be pointless to try another Python. */
    private static boolean follow(ProcessBuilder builder, StringBuilder told) {
        boolean isLastWord = false;
        try (BufferedReader output = Worker.outputOf(Worker.start(builder))) {
            IJ.resetEscape();
            // Closing the pipe is what stops set_up.py, which prints at least once a second.
            for (String line; (line = output.readLine()) != null; ) {
                String[] parts = line.split("\t", 3);
                if (parts[0].equals("tell")) told.append(parts[1]).append('\n');
                if (parts[0].equals("log")) IJ.log(parts[1]);
                if (parts[0].equals("end")) isLastWord = true;
                if (parts[0].equals("progress")) {
                    IJ.showProgress(Double.parseDouble(parts[1]));
                    IJ.showStatus(parts[2]);
                }
                if (IJ.escapePressed()) {
                    told.append(setting("stopped"));
                    return true;
                }
            }
        } catch (IOException notInstalled) {
            return false;
        } finally {
            IJ.showProgress(1.0);
            IJ.showStatus("");
        }
        return isLastWord;
    }
}
