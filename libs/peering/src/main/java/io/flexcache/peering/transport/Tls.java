package io.flexcache.peering.transport;

import static java.util.Objects.requireNonNull;

import io.flexcache.peering.trust.Authority;
import io.flexcache.peering.trust.Certificates;
import io.flexcache.volume.Bytes;
import io.grpc.netty.GrpcSslContexts;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.X509ExtendedKeyManager;
import javax.net.ssl.X509ExtendedTrustManager;

/** The two ends' TLS settings. Host names prove nothing here, so an origin's address may change. */
final class Tls {
    private Tls() {}

    /** The handshake only proves that a cache has its key; each call then decides what that key may do. */
    static SslContext forOrigin(Supplier<Authority.Credentials> credentials) {
        return build(SslContextBuilder.forServer(new Shown(credentials))
                .clientAuth(ClientAuth.REQUIRE)
                .trustManager(new Checked(chain -> {})));
    }

    static SslContext forCache(Authority.Credentials credentials, Bytes authority, Supplier<Instant> clock) {
        return build(SslContextBuilder.forClient()
                .keyManager(new Shown(() -> credentials))
                .trustManager(new Checked(chain -> {
                    if (chain.length != 2
                            || !Certificates.fingerprint(chain[1].getPublicKey())
                                    .equals(authority)) {
                        throw new CertificateException("it is another origin, with other keys");
                    }
                    Certificates.check(chain[0], Certificates.ORIGIN, chain[1], clock.get());
                })));
    }

    private static SslContext build(SslContextBuilder builder) {
        try {
            return GrpcSslContexts.configure(builder, SslProvider.JDK)
                    .protocols("TLSv1.3")
                    .build();
        } catch (SSLException e) {
            throw new IllegalStateException("Every JDK has TLS 1.3", e);
        }
    }

    private interface Check {
        void check(X509Certificate[] chain) throws CertificateException;
    }

    private static final class Checked extends X509ExtendedTrustManager {
        private final Check check;

        Checked(Check check) {
            this.check = check;
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
            check.check(chain);
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
                throws CertificateException {
            check.check(chain);
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
                throws CertificateException {
            check.check(chain);
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
            check.check(chain);
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
                throws CertificateException {
            check.check(chain);
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
                throws CertificateException {
            check.check(chain);
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }

    /** Asks for the credentials once in each handshake, so that they can be renewed. */
    private static final class Shown extends X509ExtendedKeyManager {
        private final Supplier<Authority.Credentials> current;
        /** A handshake that began under the previous credentials finishes under them. */
        private final Map<String, Authority.Credentials> byAlias = new ConcurrentHashMap<>();

        Shown(Supplier<Authority.Credentials> current) {
            this.current = current;
        }

        private String alias() {
            Authority.Credentials credentials = current.get();
            String alias = credentials.chain().getFirst().getSerialNumber().toString();
            byAlias.put(alias, credentials);
            return alias;
        }

        @Override
        public String chooseEngineClientAlias(String[] keyTypes, Principal[] issuers, SSLEngine engine) {
            return alias();
        }

        @Override
        public String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
            return alias();
        }

        @Override
        public String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
            return alias();
        }

        @Override
        public String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
            return alias();
        }

        @Override
        public String[] getClientAliases(String keyType, Principal[] issuers) {
            return new String[] {alias()};
        }

        @Override
        public String[] getServerAliases(String keyType, Principal[] issuers) {
            return new String[] {alias()};
        }

        @Override
        public X509Certificate[] getCertificateChain(String alias) {
            return requireNonNull(byAlias.get(alias)).chain().toArray(X509Certificate[]::new);
        }

        @Override
        public PrivateKey getPrivateKey(String alias) {
            return requireNonNull(byAlias.get(alias)).key();
        }
    }
}
