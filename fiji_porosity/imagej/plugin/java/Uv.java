package fijiporosity;

import static fijiporosity.Porosity_Plugin.setting;

import ij.IJ;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Our own copy of uv, the program that fetches a Python. */
final class Uv {
    private static final Path FOLDER = Home.ROOT.resolve("uv");
    static final Path PROGRAM = FOLDER.resolve(IJ.isWindows() ? "uv.exe" : "uv");
    private static final String PLATFORM = Programs.SYSTEM + "." + processor();

    private Uv() {}

    static boolean isAvailable() {
        return setting("uv.archive." + PLATFORM) != null;
    }

    static URI address() {
        return URI.create(setting("uv.address"));
    }

    static String host() {
        return address().getHost();
    }

    static void keepItsFilesWithOurs(Map<String, String> variables) {
        variables.put("UV_PYTHON_INSTALL_DIR", Home.ROOT.resolve("python").toString());
        variables.put("UV_CACHE_DIR", FOLDER.resolve("cache").toString());
        variables.put("UV_SYSTEM_CERTS", "1");
    }

    /** Returns whether the archive had the right hash. If not, nothing is written. */
    static boolean download() throws IOException {
        String name = setting("uv.archive." + PLATFORM);
        for (String line : setting("downloading").split("\n")) IJ.log(line);
        byte[] archive = Network.download(address().resolve(name), setting("gettingUv"));
        if (!sha256(archive).equals(setting("uv.sha256." + PLATFORM))) return false;
        Path unpacked = Files.createTempDirectory(Files.createDirectories(FOLDER.resolve("cache")), "uv");
        Path program = name.endsWith(".zip") ? unzip(archive, unpacked)
                : untar(archive, unpacked, name.replace(".tar.gz", "/uv"));
        Files.move(program, PROGRAM, StandardCopyOption.REPLACE_EXISTING);
        return true;
    }

    private static Path unzip(byte[] archive, Path folder) throws IOException {
        Path program = folder.resolve(PROGRAM.getFileName());
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(archive))) {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                if (entry.getName().equals(program.getFileName().toString())) Files.copy(zip, program);
            }
        }
        return program;
    }

    /** Java reads no tar files, but every Mac and Linux has the program. */
    private static Path untar(byte[] archive, Path folder, String member) throws IOException {
        try (InputStream plain = new GZIPInputStream(new ByteArrayInputStream(archive))) {
            Files.copy(plain, folder.resolve("uv.tar"));
        }
        String tar = Arrays.stream(new String[] {"/usr/bin/tar", "/bin/tar"})
                .filter(each -> new File(each).isFile()).findFirst().orElse("tar");
        ProcessBuilder command = new ProcessBuilder(tar, "-xf", "uv.tar", member).directory(folder.toFile());
        StringBuilder said = new StringBuilder();
        if (Programs.follow(command, setting("gettingUv"), said::append) != 0) throw new IOException(said.toString());
        return folder.resolve(member);
    }

    private static String sha256(byte[] contents) {
        try {
            return String.format("%064x", new BigInteger(1, MessageDigest.getInstance("SHA-256").digest(contents)));
        } catch (NoSuchAlgorithmException everyJavaHasIt) {
            throw new IllegalStateException(everyJavaHasIt);
        }
    }

    private static String processor() {
        // A 32-bit Java on a 64-bit Windows can start a 64-bit Python.
        String name = System.getenv("PROCESSOR_ARCHITEW6432") != null ? "x86_64" : System.getProperty("os.arch");
        return name.replace("amd64", "x86_64").replace("arm64", "aarch64");
    }
}
