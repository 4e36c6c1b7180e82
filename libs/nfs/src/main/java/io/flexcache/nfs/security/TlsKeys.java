package io.flexcache.nfs.security;

import io.flexcache.identity.health.Authorities;
import io.flexcache.identity.health.Health;
import io.flexcache.identity.health.HealthLog;
import io.flexcache.identity.health.WatchedFiles;
import io.flexcache.identity.map.Rules;
import io.flexcache.nfs.rpc.Tls;
import io.flexcache.volume.UserError;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandler;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.ByteArrayInputStream;
import java.net.InetAddress;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** The server's certificate and key, which are read again when their files change. Any thread may call it. */
public final class TlsKeys implements Tls {
    private static final Logger LOG = Logger.getLogger(TlsKeys.class.getName());
    private static final Duration QUIET = Duration.ofSeconds(10);

    private final Path certificateFile;
    private final @Nullable Path clientCaFile;
    private final WatchedFiles files;
    private final HealthLog health = new HealthLog(Health.bad("NotRead", "The certificate has not been read yet."));
    private volatile @Nullable SslContext context;
    private @Nullable X509Certificate certificate;
    private @Nullable String problem;
    private long loggedAt = System.nanoTime() - QUIET.toNanos();

    /** With {@code clientCaFile}, clients must show a certificate from one of its authorities. Files that are wrong show in {@link #health}. */
    public TlsKeys(Path certificateFile, Path keyFile, @Nullable Path clientCaFile) {
        this.certificateFile = certificateFile;
        this.clientCaFile = clientCaFile;
        files = new WatchedFiles(Stream.of(certificateFile, keyFile, clientCaFile)
                .filter(Objects::nonNull)
                .toList());
        check();
    }

    /** Reads the files again, if they have changed. Files that are wrong leave the certificate as it was. */
    public synchronized void check() {
        try {
            files.ifChanged(this::use);
        } catch (UserError e) {
            problem = e.getMessage();
        }
        if (problem != null || certificate == null) {
            health.set(Health.bad(
                    "BadCertificate",
                    "Cannot use the certificate %s for NFS over TLS: %s. %s"
                            .formatted(
                                    certificateFile,
                                    problem,
                                    context == null ? "TLS is not offered." : "The one before stays in use.")));
            return;
        }
        Instant end = certificate.getNotAfter().toInstant();
        health.set(
                end.isAfter(Instant.now())
                        ? Health.good(
                                "CertificateRead",
                                "NFS over TLS uses the certificate of %s, until %s."
                                        .formatted(certificate.getSubjectX500Principal(), end))
                        : Health.bad(
                                "CertificateExpired",
                                "The certificate %s ended at %s, so clients refuse it. Renew it."
                                        .formatted(certificateFile, end)));
    }

    private void use(List<byte[]> contents) {
        try {
            List<X509Certificate> chain =
                    CertificateFactory.getInstance("X.509")
                            .generateCertificates(new ByteArrayInputStream(contents.get(0)))
                            .stream()
                            .map(X509Certificate.class::cast)
                            .toList();
            X509Certificate own = chain.stream().findFirst().orElseThrow(CertificateException::new);
            SslContextBuilder builder = SslContextBuilder.forServer(PemKeys.of(contents.get(1), own), chain)
                    .sslProvider(SslProvider.JDK)
                    .protocols("TLSv1.3")
                    .applicationProtocolConfig(new ApplicationProtocolConfig(
                            ApplicationProtocolConfig.Protocol.ALPN,
                            ApplicationProtocolConfig.SelectorFailureBehavior.FATAL_ALERT,
                            ApplicationProtocolConfig.SelectedListenerFailureBehavior.FATAL_ALERT,
                            "sunrpc"));
            if (clientCaFile != null) {
                builder.trustManager(Authorities.trusting(clientCaFile, contents.get(2)))
                        .clientAuth(ClientAuth.REQUIRE);
            }
            context = builder.build();
            certificate = own;
            problem = null;
        } catch (CertificateException e) {
            throw new UserError("it is not a certificate in PEM form", e);
        } catch (SSLException e) {
            throw new UserError("Java does not take it: " + e.getMessage(), e);
        }
    }

    @Override
    public Optional<ChannelHandler> handler(ByteBufAllocator allocator) {
        return Optional.ofNullable(context).map(current -> current.newHandler(allocator));
    }

    @Override
    public synchronized void failed(InetAddress client, SSLException cause) {
        if (System.nanoTime() - loggedAt >= QUIET.toNanos()) {
            loggedAt = System.nanoTime();
            LOG.warning(() -> "TLS with the NFS client %s failed: %s"
                    .formatted(client.getHostAddress(), Rules.quoted(String.valueOf(cause.getMessage()))));
        }
    }

    public Health health() {
        return health.get();
    }
}
