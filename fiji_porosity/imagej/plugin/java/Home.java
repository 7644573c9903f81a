package fijiporosity;

import static fijiporosity.Porosity_Plugin.setting;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Our files in the user's home folder. pruning.py describes them. */
final class Home {
    static final Path ROOT = Paths.get(System.getProperty("user.home"), ".fiji-porosity");
    static final Path FOLDER = ROOT.resolve(setting("folder"));
    static final Path PACKAGE = FOLDER.resolve("package");
    private static final String RECORD = "python.txt";

    private Home() {}

    /** The Python that set-up found or made for this jar, or null. */
    static String python() throws IOException {
        return Files.isDirectory(PACKAGE) ? recordedIn(FOLDER) : null;
    }

    static void forgetPython() throws IOException {
        Files.deleteIfExists(FOLDER.resolve(RECORD));
    }

    /** The Pythons of all earlier set-ups, the latest first. */
    static List<String> earlierPythons() throws IOException {
        List<String> pythons = new ArrayList<>();
        for (File folder : latestFirst(ROOT.toFile())) {
            List<String> programs = new ArrayList<>(Collections.singleton(recordedIn(folder.toPath())));
            for (File part : latestFirst(folder)) {
                String program = Programs.SYSTEM.equals("windows") ? "Scripts/python.exe" : "bin/python";
                if (part.getName().startsWith("environment")) programs.add(new File(part, program).getPath());
            }
            for (String program : programs) {
                if (program != null && Programs.exists(program) && !pythons.contains(program)) pythons.add(program);
            }
        }
        return pythons;
    }

    static void copySetUpFiles() throws IOException {
        Files.createDirectories(FOLDER);
        noteThisJar();
        for (String name : new String[] {"set_up.py", setting("wheel")}) {
            try (InputStream file = Home.class.getResourceAsStream(name)) {
                Files.copy(file, FOLDER.resolve(name), StandardCopyOption.REPLACE_EXISTING);
            }
        }
    }

    /** A later set-up keeps the folder for as long as one of the noted jars needs it. */
    static void noteThisJar() {
        Path notes = FOLDER.resolve("jars.txt");
        try {
            String jar = thisJar().getAbsolutePath();
            if (!Files.exists(notes) || !Files.readAllLines(notes).contains(jar)) {
                Files.write(notes, Collections.singleton(jar), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            }
        } catch (IOException readOnly) {
            return; // then nothing can be pruned either
        }
    }

    private static File thisJar() {
        URL location = Home.class.getProtectionDomain().getCodeSource().getLocation();
        try {
            return new File(location.toURI());
        } catch (URISyntaxException | IllegalArgumentException unescaped) {
            return new File(location.getPath());
        }
    }

    private static String recordedIn(Path folder) throws IOException {
        if (!Files.isRegularFile(folder.resolve(RECORD))) return null;
        List<String> lines = Files.readAllLines(folder.resolve(RECORD));
        return !lines.isEmpty() && Programs.exists(lines.get(0)) ? lines.get(0) : null;
    }

    private static File[] latestFirst(File parent) {
        File[] folders = parent.listFiles(File::isDirectory);
        if (folders == null) return new File[0];
        Arrays.sort(folders, Comparator.comparingLong(File::lastModified).reversed());
        return folders;
    }
}
