package io.flexcache.admin.client;

import io.flexcache.admin.api.Tokens;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/** Trusts the one node that has a token, whatever its address and whatever the clocks say. */
final class ProofOfToken extends X509ExtendedTrustManager {
    private final String token;

    ProofOfToken(String token) {
        this.token = token;
    }

    static boolean holds(String token, X509Certificate certificate) {
        return MessageDigest.isEqual(
                Tokens.subject(token, certificate.getPublicKey()).getName().getBytes(StandardCharsets.UTF_8),
                certificate.getSubjectX500Principal().getName().getBytes(StandardCharsets.UTF_8));
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String algorithm) throws CertificateException {
        if (chain.length == 0 || !holds(token, chain[0])) {
            throw new CertificateException("the admin token is wrong, or another server has this address");
        }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String algorithm, Socket socket)
            throws CertificateException {
        checkServerTrusted(chain, algorithm);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String algorithm, SSLEngine engine)
            throws CertificateException {
        checkServerTrusted(chain, algorithm);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String algorithm) throws CertificateException {
        throw new CertificateException("a caller has no certificate");
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String algorithm, Socket socket)
            throws CertificateException {
        checkClientTrusted(chain, algorithm);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String algorithm, SSLEngine engine)
            throws CertificateException {
        checkClientTrusted(chain, algorithm);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return new X509Certificate[0];
    }
}
