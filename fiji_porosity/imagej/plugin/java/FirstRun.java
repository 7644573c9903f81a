package fijiporosity;

import static fijiporosity.Porosity_Plugin.setting;

import ij.Macro;
import ij.gui.GenericDialog;
import java.awt.GraphicsEnvironment;
import java.awt.TextField;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Chooses the Python for the worker. If there is none with the libraries, it offers to set one up. */
final class FirstRun {
    private static boolean hasFailedToStart;

    private FirstRun() {}

    /** The command that starts Python, still without its arguments. */
    static ProcessBuilder python() throws IOException {
        String builder = setting("python"); // the Python that built this jar, or none
        if (Home.python() == null) {
            if (!hasFailedToStart && Programs.exists(builder)) return asItBuiltTheJar();
            // A user who named a Python expects its package, and so is asked before another is taken.
            if (builder.isEmpty()) reuseLibraries();
            if (Home.python() == null) setUpWithConsent();
        }
        Home.noteThisJar();
        ProcessBuilder python = Programs.command(Collections.singletonList(Home.python()));
        python.environment().put("PYTHONPATH", Home.PACKAGE.toString());
        return python;
    }

    /** After a Python has failed to start, the next command tests the libraries or offers to set up. */
    static void forget() throws IOException {
        hasFailedToStart = true;
        Home.forgetPython();
    }

    private static ProcessBuilder asItBuiltTheJar() {
        ProcessBuilder python = Programs.command(words(setting("pythonPrefix") + setting("python")));
        for (String variable : words(setting("pythonVariables"))) {
            String[] parts = variable.split("=", 2);
            if (parts.length == 2) python.environment().put(parts[0], parts[1]);
        }
        return python;
    }

    /** After an update. It downloads nothing, so it needs neither consent nor a display. */
    private static void reuseLibraries() throws IOException {
        for (String python : Home.earlierPythons()) {
            if (Home.python() == null) SetUp.run(Programs.command(Collections.singletonList(python)), false);
        }
    }

    private static void setUpWithConsent() throws IOException {
        if (GraphicsEnvironment.isHeadless()) throw new IOException(setting("cannotAsk"));
        List<List<String>> unfit = new ArrayList<>();
        String message = setting("welcome");
        while (Home.python() == null) {
            List<List<String>> found = installedPythons();
            found.removeAll(unfit);
            boolean downloadsPython = found.isEmpty() && Uv.isAvailable();
            String plan = downloadsPython ? setting("pythonAndLibraries", Uv.host(), Home.ROOT)
                    : found.isEmpty() ? setting("noPython") : setting("libraries", Home.ROOT);
            String chosen = ask(message.trim() + "\n \n" + plan);
            if (!chosen.isEmpty()) {
                boolean isUv = chosen.matches(".*\\buv(\\.exe)?");
                SetUp done = SetUp.run(Programs.command(words(chosen + (isUv ? setting("uvWords") : ""))), true);
                message = done.failure(setting("notPython"));
            } else if (downloadsPython) {
                message = downloadAndSetUp();
            } else {
                for (List<String> launcher : found) {
                    SetUp done = SetUp.run(Programs.command(launcher), true);
                    message = done.failure(setting("notPython"));
                    if (done.isLastWord) break;
                    unfit.add(launcher);
                }
            }
        }
    }

    /** Returns what to tell the user if it fails. */
    private static String downloadAndSetUp() throws IOException {
        try {
            if (!Uv.download()) return setting("wrongHash");
        } catch (Programs.Stopped stopped) {
            return stopped.getMessage();
        } catch (IOException error) {
            return setting("noDownload", Programs.shortened(error.toString()));
        }
        ProcessBuilder uv = Programs.command(words(Uv.PROGRAM + setting("uv.words")));
        uv.environment().put("UV_PYTHON_DOWNLOADS", "automatic");
        SetUp done = SetUp.run(uv, true);
        String said = Programs.shortened(done.otherOutput.toString());
        return done.failure(said.trim().isEmpty() ? setting("uvIsSilent") : setting("noDownload", said));
    }

    /** The commands that start a suitable Python, one for each such Python. */
    private static List<List<String>> installedPythons() throws IOException {
        List<String> launchers = new ArrayList<>(Collections.singleton(Uv.PROGRAM + setting("uv.words")));
        launchers.addAll(Home.earlierPythons());
        for (String launcher : setting("launchers." + Programs.SYSTEM).split("\n")) {
            launchers.add(launcher.replace("~", System.getProperty("user.home")));
        }
        List<List<String>> found = new ArrayList<>();
        List<String> homes = new ArrayList<>();
        for (String launcher : launchers) {
            ProcessBuilder probe = Programs.command(words(launcher + "\t-I\t-c\t" + setting("probe")));
            probe.directory(Home.ROOT.getParent().toFile()); // uv would take a .venv of the current folder
            try {
                Programs.follow(probe, setting("looking"), line -> {
                    if (line.startsWith("suits ") && !homes.contains(line)) {
                        homes.add(line);
                        found.add(words(launcher));
                    }
                });
            } catch (Programs.Stopped stopped) {
                throw stopped;
            } catch (IOException notInstalled) {
                continue;
            }
        }
        return found;
    }

    /** Returns the program that the user chose, or "" for none. */
    private static String ask(String message) throws IOException {
        String options = Macro.getOptions();
        Macro.setOptions(null); // or the dialog would take them for its answers
        GenericDialog dialog = new GenericDialog(setting("title"));
        dialog.addMessage(message);
        dialog.addFileField(setting("pythonLabel"), "", 25);
        dialog.setOKLabel(setting("okLabel"));
        dialog.showDialog();
        Macro.setOptions(options);
        // As an error, this stops a macro, which wasCanceled() does not.
        if (!dialog.wasOKed()) throw new IOException(Macro.MACRO_CANCELED);
        return ((TextField) dialog.getStringFields().get(0)).getText().trim().replace("\"", "");
    }

    private static List<String> words(String withTabs) {
        return Arrays.asList(withTabs.split("\t"));
    }
}
