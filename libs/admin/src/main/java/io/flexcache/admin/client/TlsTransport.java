package io.flexcache.admin.client;

import io.flexcache.admin.api.AdminJson;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** Reaches a node at its own address under TLS. Nothing is sent to one whose certificate does not prove the token. */
public final class TlsTransport implements Transport {
    private static final int CONNECT_MILLIS = 3000;

    private final String address;
    private final String token;
    private final SSLSocketFactory sockets;

    public TlsTransport(String address, String token) {
        this.address = address;
        this.token = token;
        try {
            SSLContext context = SSLContext.getInstance("TLSv1.3");
            context.init(new KeyManager[0], new TrustManager[] {new ProofOfToken(token)}, null);
            sockets = context.getSocketFactory();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has TLS 1.3", e);
        }
    }

    /** For a node that may be of a release without TLS. */
    public static Transport ifOffered(String address, String token) {
        return new NegotiatingTransport(
                new DirectTransport(address, ""),
                new TlsTransport(address, token),
                new DirectTransport(address, token));
    }

    /** An {@code HttpClient} has one trust for all its connections, and a thread of its own; each node here has its own trust. */
    @Override
    public Reply send(String path, @Nullable String body, Duration timeout) throws IOException {
        var connection = (HttpsURLConnection)
                URI.create("https://" + address + path).toURL().openConnection(Proxy.NO_PROXY);
        connection.setSSLSocketFactory(sockets);
        connection.setHostnameVerifier((_, session) -> proves(session));
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout(CONNECT_MILLIS);
        connection.setReadTimeout(Math.clamp(timeout.toMillis(), 1, Integer.MAX_VALUE));
        connection.setRequestProperty(AdminJson.TOKEN_HEADER, token);
        if (body != null) {
            byte[] bytes = body.getBytes(StandardCharsets.UTF_8);
            connection.setRequestProperty("Content-Type", "application/json");
            connection.setDoOutput(true);
            // A request that is streamed is never sent a second time behind our back.
            connection.setFixedLengthStreamingMode(bytes.length);
            try (OutputStream out = connection.getOutputStream()) {
                out.write(bytes);
            }
        }
        int status = connection.getResponseCode();
        try (InputStream in = status < HttpsURLConnection.HTTP_BAD_REQUEST
                ? connection.getInputStream()
                : connection.getErrorStream()) {
            return new Reply(status, in == null ? "" : new String(in.readAllBytes(), StandardCharsets.UTF_8));
        }
    }

    /** The proof takes the place of a host's name. */
    private boolean proves(SSLSession session) {
        try {
            return session.getPeerCertificates()[0] instanceof X509Certificate shown
                    && ProofOfToken.holds(token, shown);
        } catch (SSLPeerUnverifiedException _) {
            return false;
        }
    }

    @Override
    public String describe() {
        return "the node at " + address;
    }
}
