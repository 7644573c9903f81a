package fijiporosity;

import static fijiporosity.Porosity_Plugin.setting;

import ij.IJ;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.util.Arrays;

/** One run of set_up.py, and what it said. */
final class SetUp {
    /** Whether it would be pointless to try another Python. */
    boolean isLastWord;
    final StringBuilder otherOutput = new StringBuilder();
    private final StringBuilder told = new StringBuilder();

    private SetUp() {}

    static SetUp run(ProcessBuilder python, boolean mayDownload) throws IOException {
        python.command().addAll(Arrays.asList("set_up.py", setting("wheel"), setting("version")));
        if (!mayDownload) python.command().add("--offline");
        Network.passProxyTo(python.directory(Home.FOLDER.toFile()));
        SetUp setUp = new SetUp();
        try {
            Files.createDirectories(Home.ROOT);
            try (RandomAccessFile lock = new RandomAccessFile(Home.ROOT.resolve("lock").toFile(), "rw")) {
                waitForOtherSetUps(lock);
                if (Home.python() == null) {
                    Home.copySetUpFiles();
                    setUp.follow(python);
                }
            }
        } catch (Programs.Stopped stopped) {
            if (!mayDownload) throw stopped;
            setUp.end(stopped.getMessage());
        } catch (IOException error) {
            setUp.end(setting("cannotWrite", Programs.shortened(error.toString())));
        }
        return setUp;
    }

    /** What to tell the user if the set-up has failed. */
    String failure(String ifItSaidNothing) {
        return told.length() > 0 ? told.toString() : ifItSaidNothing;
    }

    /** Two ImageJs may share a home folder, and each would prune what the other is installing. */
    private static void waitForOtherSetUps(RandomAccessFile lock) throws Programs.Stopped {
        IJ.resetEscape();
        try {
            while (lock.getChannel().tryLock() == null && !IJ.escapePressed()) {
                IJ.showStatus(setting("waiting"));
                IJ.wait(200);
            }
        } catch (IOException driveHasNoLocks) {
            return;
        }
        Programs.stopAtEscape();
    }

    private void follow(ProcessBuilder python) throws Programs.Stopped {
        try {
            Programs.follow(python, setting("gettingPython"), this::hear);
        } catch (Programs.Stopped stopped) {
            throw stopped;
        } catch (IOException notAProgram) {
            otherOutput.append(notAProgram.getMessage());
        }
    }

    private void hear(String line) {
        String[] parts = line.split("\t", 3);
        switch (parts[0]) {
            case "tell": told.append(parts[1]).append('\n'); break;
            case "log": IJ.log(parts[1]); break;
            case "end": isLastWord = true; break;
            case "progress":
                IJ.showProgress(Double.parseDouble(parts[1]));
                IJ.showStatus(parts[2]);
                break;
            default: otherOutput.append(line).append('\n');
        }
    }

    private void end(String message) {
        told.append(message);
        isLastWord = true;
    }
}
