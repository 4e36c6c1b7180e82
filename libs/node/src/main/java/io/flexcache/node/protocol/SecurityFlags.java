package io.flexcache.node.protocol;

import io.flexcache.identity.health.WatchedFiles;
import io.flexcache.identity.kerberos.Acceptor;
import io.flexcache.nfs.security.TlsKeys;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that give a node its keytab, and its certificate for NFS. */
final class SecurityFlags {
    @Option(
            names = "--keytab",
            paramLabel = "FILE",
            description =
                    "The keys of nfs/HOST and, for SMB, cifs/HOST, which turn Kerberos on. It is read again when it changes.")
    @Nullable
    Path keytab;

    @Option(
            names = "--nfs-tls-cert-file",
            paramLabel = "FILE",
            description =
                    "The certificate, in PEM, for NFS clients that ask for TLS. It is read again when it changes.")
    @Nullable
    Path certificate;

    @Option(names = "--nfs-tls-key-file", paramLabel = "FILE", description = "That certificate's private key.")
    @Nullable
    Path key;

    @Option(
            names = "--nfs-tls-client-ca-file",
            paramLabel = "FILE",
            description = "Authorities, of which a TLS client must show a certificate.")
    @Nullable
    Path clientCa;

    /** A file that cannot be read stops the start. One with the wrong content does not, since the volume can still be served. */
    void check() {
        if ((certificate == null) != (key == null) || (clientCa != null && certificate == null)) {
            throw new UserError("NFS over TLS needs both --nfs-tls-cert-file and --nfs-tls-key-file");
        }
        Stream.of(keytab, certificate, key, clientCa).filter(Objects::nonNull).forEach(WatchedFiles::read);
    }

    Optional<Acceptor> acceptor() {
        return Optional.ofNullable(keytab).map(Acceptor::new);
    }

    Optional<TlsKeys> tls() {
        return certificate == null || key == null
                ? Optional.empty()
                : Optional.of(new TlsKeys(certificate, key, clientCa));
    }
}
