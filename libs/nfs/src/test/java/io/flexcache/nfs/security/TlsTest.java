package io.flexcache.nfs.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.identity.map.Identities;
import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.export.Security;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.Verdict;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.testing.MemoryVolume;
import io.flexcache.nfs.v3.Procedure;
import io.flexcache.nfs.v4.Operation;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Volume;
import java.io.EOFException;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** RPC over TLS, with the JDK's TLS as the client. */
@Timeout(60)
class TlsTest {
    private final MemoryVolume volume = new MemoryVolume(UUID.randomUUID());
    private final Handles handles = new Handles(volume.volumeId());
    private TlsKeys keys;
    private NfsServer server;

    @TempDir
    Path folder;

    private record Party(KeyPair pair, X509Certificate certificate) {}

    /** Writes NAME.crt and NAME.key. */
    private Party party(String name, String algorithm, Duration left) throws Exception {
        KeyPair pair = KeyPairGenerator.getInstance(algorithm).generateKeyPair();
        var subject = new X500Name("CN=" + name);
        X509Certificate certificate = new JcaX509CertificateConverter()
                .getCertificate(new JcaX509v3CertificateBuilder(
                                subject,
                                BigInteger.ONE,
                                Date.from(Instant.EPOCH),
                                Date.from(Instant.now().plus(left)),
                                subject,
                                pair.getPublic())
                        .build(new JcaContentSignerBuilder(algorithm.equals("EC") ? "SHA256withECDSA" : "SHA256withRSA")
                                .build(pair.getPrivate())));
        try (var crt = new JcaPEMWriter(Files.newBufferedWriter(folder.resolve(name + ".crt")));
                var key = new JcaPEMWriter(Files.newBufferedWriter(folder.resolve(name + ".key")))) {
            crt.writeObject(certificate);
            key.writeObject(
                    algorithm.equals("EC") ? new JcaPKCS8Generator(pair.getPrivate(), null) : pair.getPrivate());
        }
        return new Party(pair, certificate);
    }

    private Party party(String name) throws Exception {
        return party(name, "EC", Duration.ofDays(1));
    }

    private void serve(Path clientCa) {
        keys = new TlsKeys(folder.resolve("server.crt"), folder.resolve("server.key"), clientCa);
        server = NfsServer.start(
                volume,
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                Export.DEFAULT.with(new Security(List.of(Flavor.SYS), true, false, Identities.NONE)),
                NfsObserver.NONE,
                NfsServer.LEASE,
                Optional.empty(),
                Verdict.Judge.NONE,
                keys);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static byte[] probe(Line line) {
        return XdrWriter.encode(out -> line.header(out, Line.NFS, 3, 0)
                .int32(Credential.AUTH_TLS)
                .int32(0)
                .int64(0));
    }

    private Line encrypted(Party trusted, Party own, String protocol) throws Exception {
        var line = new Line(server.address());
        assertThat(line.exchange(probe(line)).verifier()).isEqualTo(Bytes.of("STARTTLS"));
        var store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        store.setCertificateEntry("server", trusted.certificate());
        if (own != null) {
            store.setKeyEntry("own", own.pair().getPrivate(), new char[0], new X509Certificate[] {own.certificate()});
        }
        var trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        var identity = KeyManagerFactory.getInstance("SunX509");
        identity.init(store, new char[0]);
        var context = SSLContext.getInstance("TLS");
        context.init(identity.getKeyManagers(), trust.getTrustManagers(), null);
        var socket = (SSLSocket) context.getSocketFactory().createSocket(line.socket, "server", 2049, true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setProtocols(new String[] {protocol});
        parameters.setApplicationProtocols(new String[] {"sunrpc"});
        socket.setSSLParameters(parameters);
        socket.startHandshake();
        assertThat(socket.getApplicationProtocol()).isEqualTo("sunrpc");
        line.socket = socket;
        return line;
    }

    private byte[] call(Line line, Procedure procedure, InodeId inode, Consumer<XdrWriter> rest) {
        return line.call(Line.NFS, 3, procedure.number(), Credential.of(0, 0), out -> {
            handles.encode(out, inode);
            rest.accept(out);
        });
    }

    private String getRoot(Line line) throws IOException {
        try (line) {
            return line.exchange(call(line, Procedure.GETATTR, InodeId.ROOT, _ -> {}))
                    .outcome();
        }
    }

    @Test
    void anExportThatRequiresTlsServesLargeTransfersThroughItAndNothingWithout() throws Exception {
        Party own = party("server", "RSA", Duration.ofDays(1));
        serve(null);
        assertThat(getRoot(new Line(server.address()))).isEqualTo("denied 5");

        InodeId file = volume.mutate(
                        Caller.ROOT, Mutation.Create.of(InodeId.ROOT, Bytes.of("file"), FileType.FILE, 0666))
                .join()
                .subject()
                .id();
        var data = new byte[Volume.MAX_TRANSFER_BYTES];
        try (Line line = encrypted(own, null, "TLSv1.3")) {
            for (int round = 0; round < 3; round++) {
                new Random(round).nextBytes(data);
                line.exchange(call(
                        line,
                        Procedure.WRITE,
                        file,
                        out -> out.int64(0).int32(data.length).int32(2).opaque(data)));
                XdrReader in = line.exchange(call(
                                line, Procedure.READ, file, out -> out.int64(0).int32(data.length)))
                        .results();
                in.fixed(4 + 88 + 8);
                assertThat(in.bytes()).isEqualTo(Bytes.of(data));
            }
            assertThat(line.exchange(probe(line)).outcome())
                    .as("TLS within TLS")
                    .isEqualTo("denied 1");
        }
        assertThatThrownBy(() -> encrypted(own, null, "TLSv1.2")).isInstanceOf(IOException.class);
    }

    @Test
    void aPlainCallBehindTheRequestForTlsIsNotServed() throws Exception {
        party("server");
        serve(null);
        try (var line = new Line(server.address())) {
            line.send(probe(line), call(line, Procedure.GETATTR, InodeId.ROOT, _ -> {}));
            assertThatThrownBy(line::record).isInstanceOf(EOFException.class);
        }
    }

    @Test
    void withAnAuthorityOnlyItsClientsAreServed() throws Exception {
        Party own = party("server");
        Party friend = party("friend");
        serve(folder.resolve("friend.crt"));
        assertThat(getRoot(encrypted(own, friend, "TLSv1.3"))).isEqualTo("accepted 0");
        for (Party stranger : Arrays.asList(party("friend"), null)) {
            assertThatThrownBy(() -> getRoot(encrypted(own, stranger, "TLSv1.3")))
                    .isInstanceOf(IOException.class);
        }
    }

    @Test
    void aNewCertificateTakesOverAndAWrongOneIsNamed() throws Exception {
        party("server");
        serve(null);
        Party renewed = party("server");
        keys.check();
        assertThat(getRoot(encrypted(renewed, null, "TLSv1.3"))).isEqualTo("accepted 0");

        party("other");
        Files.copy(folder.resolve("other.key"), folder.resolve("server.key"), StandardCopyOption.REPLACE_EXISTING);
        keys.check();
        assertThat(keys.health().message()).contains("the key is not that certificate's", "The one before stays");
        assertThat(getRoot(encrypted(renewed, null, "TLSv1.3"))).isEqualTo("accepted 0");

        party("server", "EC", Duration.ofDays(-1));
        keys.check();
        assertThat(keys.health().reason()).isEqualTo("CertificateExpired");
    }

    @Test
    void anExportThatRequiresTlsGivesAPlainClientNoLeaseEither() throws Exception {
        Party own = party("server");
        serve(null);
        Consumer<XdrWriter> introduce = out -> out.string("")
                .int32(1)
                .int32(1)
                .int32(Operation.EXCHANGE_ID.number())
                .int64(1)
                .string("machine")
                .zeros(12);
        try (var plain = new Line(server.address());
                Line hidden = encrypted(own, null, "TLSv1.3")) {
            assertThat(plain.exchange(plain.call(Line.NFS, 4, 1, Credential.of(0, 0), introduce))
                            .outcome())
                    .isEqualTo("denied 5");
            assertThat(hidden.exchange(hidden.call(Line.NFS, 4, 1, Credential.of(0, 0), introduce))
                            .results()
                            .int32())
                    .isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({"RSA, server.key", "EC, server.key", "RSA, server.crt", "EC, server.crt"})
    void noDamageToAFileMakesTheReaderFailOtherwiseThanWithAMessage(String algorithm, String name) throws Exception {
        party("server", algorithm, Duration.ofDays(1));
        serve(folder.resolve("server.crt"));
        List<String> lines = Files.readAllLines(folder.resolve(name));
        byte[] good = Base64.getDecoder().decode(String.join("", lines.subList(1, lines.size() - 1)));
        var random = new Random(1);
        Set<String> reasons = new HashSet<>();
        for (int i = 0; i < 300; i++) {
            byte[] damaged = Arrays.copyOf(good, i % 5 == 0 ? 1 + random.nextInt(good.length) : good.length);
            // The structure is at the start.
            damaged[random.nextInt(Math.min(damaged.length, i % 2 == 0 ? 40 : 400))] = (byte) random.nextInt(64);
            Files.write(
                    folder.resolve(name),
                    List.of(lines.getFirst(), Base64.getMimeEncoder().encodeToString(damaged), lines.getLast()));
            keys.check();
            reasons.add(keys.health().reason());
        }
        assertThat(reasons).contains("BadCertificate");
    }
}
