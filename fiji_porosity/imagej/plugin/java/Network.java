package fijiporosity;

import ij.IJ;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.net.URLConnection;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Locale;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;

/** Downloads that work behind a proxy, and in a network that inspects TLS. */
final class Network {
    private static final int TIMEOUT_MILLISECONDS = 60_000;
    private static final String[] LINUX_CERTIFICATES = {
        System.getenv("SSL_CERT_FILE"), "/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt"
    };

    private Network() {}

    /** Edit > Options > Proxy Settings reaches Java alone. pip and uv read these variables. */
    static void passProxyTo(ProcessBuilder program) {
        ProxySelector selector = ProxySelector.getDefault();
        Proxy proxy = selector == null ? Proxy.NO_PROXY : selector.select(Uv.address()).get(0);
        if (proxy.type() != Proxy.Type.HTTP) return;
        InetSocketAddress server = (InetSocketAddress) proxy.address();
        String host = server.getHostString().contains(":") ? "[" + server.getHostString() + "]" : server.getHostString();
        for (String name : new String[] {"http_proxy", "https_proxy"}) {
            program.environment().put(name, "http://" + host + ":" + server.getPort());
            program.environment().put(name.toUpperCase(Locale.ROOT), "http://" + host + ":" + server.getPort());
        }
    }

    /** On a thread of its own, so that Esc need not wait for a silent server. */
    static byte[] download(URI address, String status) throws IOException {
        FutureTask<byte[]> task = new FutureTask<>(() -> {
            try {
                return read(address.toURL().openConnection());
            } catch (SSLHandshakeException unknownCertificate) {
                HttpsURLConnection again = (HttpsURLConnection) address.toURL().openConnection();
                again.setSSLSocketFactory(trustingWhatTheSystemTrusts());
                return read(again);
            }
        });
        IJ.resetEscape();
        IJ.showStatus(status);
        Worker.inBackground(task);
        try {
            for (; !task.isDone(); IJ.wait(50)) Programs.stopAtEscape();
            return task.get();
        } catch (ExecutionException | InterruptedException error) {
            throw error.getCause() instanceof IOException ? (IOException) error.getCause() : new IOException(error);
        } finally {
            task.cancel(true);
            IJ.showProgress(1.0);
            IJ.showStatus("");
        }
    }

    private static byte[] read(URLConnection connection) throws IOException {
        connection.setConnectTimeout(TIMEOUT_MILLISECONDS);
        connection.setReadTimeout(TIMEOUT_MILLISECONDS);
        ByteArrayOutputStream contents = new ByteArrayOutputStream();
        byte[] block = new byte[1 << 16];
        try (InputStream stream = connection.getInputStream()) {
            for (int count; (count = stream.read(block)) >= 0 && !Thread.interrupted(); ) {
                contents.write(block, 0, count);
                if (connection.getContentLength() > 0) IJ.showProgress(contents.size(), connection.getContentLength());
            }
        }
        return contents.toByteArray();
    }

    /** Fiji's Java brings its own list of certificates, which lacks that of an institute's firewall. */
    private static SSLSocketFactory trustingWhatTheSystemTrusts() throws IOException, GeneralSecurityException {
        KeyStore trusted = KeyStore.getInstance(IJ.isWindows() ? "Windows-ROOT" : IJ.isMacOSX() ? "KeychainStore" : "JKS");
        trusted.load(null, null);
        for (String path : LINUX_CERTIFICATES) {
            if (!Programs.SYSTEM.equals("linux") || path == null || !new File(path).isFile()) continue;
            try (InputStream file = new FileInputStream(path)) {
                for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(file)) {
                    trusted.setCertificateEntry(String.valueOf(trusted.size()), each);
                }
            }
        }
        TrustManagerFactory managers = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        managers.init(trusted);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, managers.getTrustManagers(), null);
        return context.getSocketFactory();
    }
}
