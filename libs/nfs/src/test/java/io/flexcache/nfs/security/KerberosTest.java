package io.flexcache.nfs.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.identity.kerberos.Acceptor;
import io.flexcache.identity.kerberos.Refusal;
import io.flexcache.identity.map.Edition;
import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.Roster;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.export.Security;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.Tls;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.testing.MemoryVolume;
import io.flexcache.nfs.v3.MountProgram;
import io.flexcache.nfs.v3.Procedure;
import io.flexcache.nfs.v4.Operation;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Volume;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ietf.jgss.GSSException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** RPCSEC_GSS, and what an export asks of a call, against a real server and KDC. */
@Timeout(60)
class KerberosTest {
    private static final String CREDENTIAL_PROBLEM = "denied 13";
    private static final String CONTEXT_PROBLEM = "denied 14";
    private static final String GARBAGE = "accepted 4";
    private static final Edition USERS = Edition.of(IdentityMap.of(
            "flex.test",
            new Roster(
                    List.of(
                            new User(
                                    "ann",
                                    1000,
                                    100,
                                    IntStream.range(200, 240).boxed().toList(),
                                    List.of(),
                                    "",
                                    Source.FILE),
                            new User("admin", 0, 0, List.of(), List.of(), "", Source.FILE)),
                    List.of(new Group("staff", 100, "", Source.FILE))),
            _ -> {}));

    private static Kdc kdc;

    private final MemoryVolume volume = new MemoryVolume(UUID.randomUUID());
    private final Handles handles = new Handles(volume.volumeId());
    private Path keytab;
    private Acceptor acceptor;
    private Gss gss;
    private NfsServer server;
    private Line line;
    private InodeId file;

    @BeforeAll
    static void startKdc(@TempDir Path folder) throws Exception {
        kdc = new Kdc(folder);
    }

    @AfterAll
    static void stopKdc() throws Exception {
        kdc.close();
    }

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        keytab = kdc.export(Kdc.SERVICE, folder.resolve("keytab"));
        acceptor = new Acceptor(keytab);
        gss = new Gss(acceptor, () -> USERS);
        server = NfsServer.start(
                volume,
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                taking(Flavor.values()),
                NfsObserver.NONE,
                NfsServer.LEASE,
                Optional.empty(),
                gss,
                Tls.NONE);
        line = new Line(server.address());
        file = volume.mutate(Caller.ROOT, Mutation.Create.of(InodeId.ROOT, Bytes.of("file"), FileType.FILE, 0666))
                .join()
                .subject()
                .id();
    }

    @AfterEach
    void stop() throws IOException {
        line.close();
        server.close();
        gss.close();
    }

    private static Export taking(Flavor... flavors) {
        return Export.DEFAULT.with(new Security(List.of(flavors), false, false, () -> USERS));
    }

    private GssClient client(String name, Flavor flavor) throws IOException, GSSException {
        return new GssClient(line, kdc.start(name), flavor);
    }

    private XdrWriter at(XdrWriter out, InodeId inode) {
        handles.encode(out, inode);
        return out;
    }

    private Consumer<XdrWriter> mkdir(String name) {
        return out -> at(out, InodeId.ROOT).string(name).zeros(24);
    }

    private Consumer<XdrWriter> write(byte[] data) {
        return out -> at(out, file).int64(0).int32(data.length).int32(2).opaque(data);
    }

    private Attributes named(String name) {
        return volume.lookup(Caller.ROOT, InodeId.ROOT, Bytes.of(name)).join();
    }

    private String ping(GssClient client) throws IOException, GSSException {
        return line.exchange(client.call(3, 0, _ -> {})).outcome();
    }

    @ParameterizedTest
    @EnumSource(names = {"KRB5", "KRB5I", "KRB5P"})
    void theLargestTransferComesBackWholeAndOnlyPrivacyHidesIt(Flavor flavor) throws Exception {
        GssClient ann = client("ann", flavor);
        for (int length : new int[] {7, Volume.MAX_TRANSFER_BYTES}) {
            byte[] data = Arrays.copyOf("secret.".repeat(length / 7 + 1).getBytes(StandardCharsets.UTF_8), length);
            assertThat(ann.run(3, Procedure.WRITE.number(), write(data)).int32())
                    .isZero();
            line.send(ann.call(
                    3, Procedure.READ.number(), out -> at(out, file).int64(0).int32(length)));
            byte[] wire = line.record();
            XdrReader in = ann.open(Line.parse(wire));
            in.fixed(4 + 88 + 8);
            assertThat(in.bytes()).isEqualTo(Bytes.of(data));
            assertThat(new String(wire, StandardCharsets.ISO_8859_1).contains("secret."))
                    .isEqualTo(flavor != Flavor.KRB5P);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "ann, NONE, 1000",
        "admin, NONE, 0",
        "admin, ROOT, 65534",
        "ann, ALL, 65534",
        "root, NONE, 65534",
        "nfs/client, NONE, 65534"
    })
    void aPrincipalRunsAsItsUserAndAnUnknownOneAsNobody(String name, String squash, int uid) throws Exception {
        server.update(Export.of("/vol", squash, false, List.of())
                .with(taking(Flavor.KRB5).security()));
        client(name, Flavor.KRB5).run(3, Procedure.MKDIR.number(), mkdir("made"));
        assertThat(named("made").uid()).isEqualTo(uid);
    }

    @Test
    void aUserOfTheMapHasGroupsPastTheSixteenthUnderEveryFlavor() throws Exception {
        volume.mutate(
                        Caller.ROOT,
                        new Mutation.SetAttributes(file, new NewAttributes(0660, 0, 239, null, null, null, null), null))
                .join();
        int procedure = Procedure.WRITE.number();
        assertThat(client("ann", Flavor.KRB5)
                        .run(3, procedure, write(new byte[1]))
                        .int32())
                .isZero();
        for (int uid : new int[] {1000, 1001}) {
            XdrReader in = line.exchange(line.call(Line.NFS, 3, procedure, Credential.of(uid, uid), write(new byte[1])))
                    .results();
            assertThat(Status.ofCode(in.int32())).isEqualTo(uid == 1000 ? Status.OK : Status.ACCESS);
        }
    }

    @Test
    void aReplayedCallGetsNoAnswerWhileOneThatIsSentAgainGetsTheFirstAnswer() throws Exception {
        GssClient ann = client("ann", Flavor.KRB5P);
        byte[] first = ann.call(3, Procedure.MKDIR.number(), mkdir("once"));
        assertThat(ann.open(line.exchange(first)).int32()).isZero();

        line.xid--;
        assertThat(ann.run(3, Procedure.MKDIR.number(), mkdir("once")).int32())
                .as("not EXIST")
                .isZero();

        assertThat(line.exchange(first, ann.call(3, 0, _ -> {})).xid()).isEqualTo(line.xid);
        assertThat(gss.rejections(Gss.Rejection.REPLAYED)).isOne();
    }

    @Test
    void aCallOfAnUnknownServiceDoesNotUseUpItsNumber() throws Exception {
        GssClient ann = client("ann", Flavor.KRB5);
        ann.credentialDamage =
                credential -> ByteBuffer.wrap(credential).putInt(12, 9).array();
        assertThat(line.exchange(ann.call(3, 0, _ -> {})).outcome()).startsWith("denied");

        ann.credentialDamage = UnaryOperator.identity();
        ann.sequence--;
        assertThat(ann.run(3, Procedure.MKDIR.number(), mkdir("made")).int32()).isZero();
    }

    @Test
    void anotherPrincipalDoesNotGetAKeptAnswer() throws Exception {
        GssClient ann = client("ann", Flavor.KRB5);
        GssClient other = client("other", Flavor.KRB5);
        ann.run(3, Procedure.MKDIR.number(), mkdir("once"));
        line.xid--;
        assertThat(other.run(3, Procedure.MKDIR.number(), mkdir("once")).int32())
                .isEqualTo(Status.EXIST.code());
    }

    @Test
    void theWindowTakesEachNumberOnceInAnyOrderAndNoneThatItHasPassed() {
        var random = new Random(1);
        var window = new SequenceWindow();
        Set<Integer> seen = new HashSet<>();
        int highest = 0;
        for (int i = 0; i < 100_000; i++) {
            int number = Math.max(
                    0, highest + random.nextInt(-SequenceWindow.SIZE - 50, random.nextInt(500) == 0 ? 9000 : 20));
            assertThat(window.admit(number)).isEqualTo(number > highest - SequenceWindow.SIZE && seen.add(number));
            highest = Math.max(highest, number);
        }
        assertThat(window.admit(Integer.MAX_VALUE)).isTrue();
    }

    @ParameterizedTest
    @EnumSource(names = {"KRB5I", "KRB5P"})
    void noCallIsServedOtherwiseThanAsItWasSent(Flavor flavor) throws Exception {
        GssClient ann = client("ann", flavor);
        Set<String> outcomes = new HashSet<>();
        var random = new Random(1);
        for (int i = 0; i < 1000; i++) {
            byte[] call = ann.call(3, Procedure.WRITE.number(), write(new byte[8]));
            call[i % call.length] ^= (byte) (1 + random.nextInt(255));
            try (var own = new Line(server.address())) {
                // The second call shows that the first has been dealt with, if it gets no answer.
                Line.Reply reply = own.exchange(call, ann.call(3, 0, _ -> {}));
                outcomes.add(reply.outcome());
            } catch (EOFException | SocketException _) {
                outcomes.add("closed");
            }
            // Some bytes, such as padding, can change and leave the message the same.
            assertThat(volume.attributes(file).join().size()).isIn(0L, 8L);
            ByteBuffer content = ByteBuffer.allocate(8);
            volume.read(Caller.ROOT, file, 0, content).join();
            assertThat(content.getLong()).isZero();
        }
        assertThat(outcomes).contains(CREDENTIAL_PROBLEM, GARBAGE).doesNotContain("accepted 5");
        assertThat(gss.rejections(Gss.Rejection.ALTERED)).isGreaterThan(500);
    }

    @Test
    void argumentsOfAnotherCallAreGarbage() throws Exception {
        GssClient ann = client("ann", Flavor.KRB5I);
        assertThat(line.exchange(ann.call(GssClient.DATA, 3, 0, ann.sequence++, _ -> {}))
                        .outcome())
                .isEqualTo(GARBAGE);
    }

    @Test
    void noDamagedTicketMakesTheServerFail() throws Exception {
        var random = new Random(1);
        byte[] good = kdc.start("ann").token().toArray();
        for (int i = 0; i < 2000; i++) {
            byte[] token = Arrays.copyOf(good, i % 5 == 0 ? 1 + random.nextInt(good.length) : good.length);
            token[i % token.length] = (byte) random.nextInt();
            assertThat(line.exchange(GssClient.init(line, token)).outcome()).isEqualTo("accepted 0");
        }
        line.exchange(GssClient.init(line, good));
        int contexts = gss.contexts();
        line.exchange(GssClient.init(line, good));
        assertThat(gss.contexts())
                .as("a ticket that is shown again makes no context")
                .isEqualTo(contexts);
        assertThat(acceptor.refusals(Refusal.MALFORMED)).isPositive();
        assertThat(line.exchange(GssClient.init(line, new byte[Gss.MAX_TOKEN_BYTES + 1]))
                        .outcome())
                .isEqualTo(GARBAGE);
    }

    @Test
    void aContextEndsWithItsTimeItsNumbersOrItsClientsWord() throws Exception {
        GssClient ann = client("ann", Flavor.KRB5);
        gss.setLifetime(Duration.ZERO);
        assertThat(ping(ann)).isEqualTo(CONTEXT_PROBLEM);

        gss.setLifetime(Duration.ofHours(1));
        ann = client("ann", Flavor.KRB5);
        ann.sequence = Integer.MAX_VALUE;
        assertThat(ping(ann)).isEqualTo(CONTEXT_PROBLEM);

        ann = client("ann", Flavor.KRB5I);
        ann.open(line.exchange(ann.call(GssClient.DESTROY, 3, 0, ++ann.sequence, _ -> {})));
        assertThat(ping(ann)).isEqualTo(CREDENTIAL_PROBLEM);
    }

    @Test
    void aTicketForKeysThatTheKeytabLacksIsNamedUntilTheKeytabHasThem() throws Exception {
        GssClient before = client("ann", Flavor.KRB5);
        kdc.export(Kdc.SERVICE, keytab);
        assertThatThrownBy(() -> client("ann", Flavor.KRB5)).isInstanceOf(GSSException.class);
        assertThat(acceptor.health().message()).contains("xport the keytab again");

        acceptor.checkKeytab();
        assertThat(acceptor.health().ready()).isTrue();
        assertThat(ping(client("ann", Flavor.KRB5))).isEqualTo("accepted 0");
        assertThat(ping(before)).isEqualTo("accepted 0");
    }

    @Test
    void version3DeniesAFlavorThatTheExportDoesNotTakeAndMountListsThoseThatItDoes() throws Exception {
        server.update(taking(Flavor.KRB5P, Flavor.KRB5I));
        Consumer<XdrWriter> root = out -> at(out, InodeId.ROOT);
        GssClient ann = client("ann", Flavor.KRB5);
        assertThat(line.exchange(ann.call(3, 1, root)).outcome()).isEqualTo("denied 5");
        for (Credential weak : List.of(Credential.of(0, 0), new Credential.None())) {
            assertThat(line.exchange(line.call(Line.NFS, 3, 1, weak, root)).outcome())
                    .isEqualTo("denied 5");
        }
        ann.flavor = Flavor.KRB5I;
        assertThat(ann.run(3, 1, root).int32()).isZero();

        XdrReader in = line.exchange(line.call(
                        MountProgram.NUMBER, 3, MountProgram.MNT, Credential.of(0, 0), out -> out.string("/vol")))
                .results();
        in.fixed(8 + Handles.BYTES);
        assertThat(in.list(4, in::int32)).containsExactly(390_005, 390_004);
    }

    private Consumer<XdrWriter> compound(String operations) {
        List<String> names = List.of(operations.split(" "));
        return out -> {
            out.string("").int32(0).int32(names.size());
            for (String name : names) {
                out.int32(Operation.valueOf(name).number());
                switch (name) {
                    case "PUTFH" -> at(out, InodeId.ROOT);
                    case "LOOKUP", "SECINFO" -> out.string("vol");
                    case "GETATTR" -> out.int32(0);
                    default -> {}
                }
            }
        };
    }

    @ParameterizedTest
    @CsvSource({
        "PUTROOTFH GETATTR, OK, 2",
        "PUTROOTFH LOOKUP GETFH, WRONGSEC, 2",
        "PUTFH GETATTR, WRONGSEC, 1",
        "PUTFH, WRONGSEC, 1",
        "PUTFH SECINFO, OK, 2",
        "PUTFH SECINFO GETATTR, WRONGSEC, 3",
        "PUTFH SECINFO SAVEFH PUTROOTFH, WRONGSEC, 3",
    })
    void version4LetsAWeakCallNoFurtherThanThePseudoDirectories(String operations, Status status, int answered)
            throws IOException {
        server.update(taking(Flavor.KRB5P));
        XdrReader in = line.exchange(line.call(Line.NFS, 4, 1, Credential.of(0, 0), compound(operations)))
                .results();
        assertThat(Status.ofCode(in.int32())).isEqualTo(status);
        in.bytes();
        assertThat(in.int32()).isEqualTo(answered);
    }

    @Test
    void secinfoListsTheExportsFlavorsInOrder() throws IOException {
        server.update(taking(Flavor.KRB5P, Flavor.SYS));
        XdrReader in = line.exchange(line.call(Line.NFS, 4, 1, Credential.of(0, 0), compound("PUTROOTFH SECINFO")))
                .results();
        in.fixed(28);
        assertThat(HexFormat.of().formatHex(in.rest()))
                .isEqualTo("00000002" + "00000006" + "000000092a864886f712010202000000" + "00000000" + "00000003"
                        + "00000001");
    }

    /** Java tries the keys of any one principal on a ticket that names none of them, so here two share their keys. */
    @Test
    void theRealmThatATicketNamesInPlainTextDoesNotDecideWhoIsLocal() throws Exception {
        byte[] keys = Files.readAllBytes(keytab);
        byte[] twin = replaced(keys, "server", "second");
        Files.write(keytab, Arrays.copyOfRange(twin, 2, twin.length), StandardOpenOption.APPEND);
        acceptor.checkKeytab();
        byte[] token = replaced(kdc.start("ann").token().toArray(), Kdc.REALM, "AWAY.TEST");
        assertThat(acceptor.accept(token, InetAddress.getLoopbackAddress())
                        .context()
                        .principal())
                .isEqualTo(new Principal("ann", Kdc.REALM, true));
    }

    private static byte[] replaced(byte[] bytes, String text, String other) {
        return new String(bytes, StandardCharsets.ISO_8859_1)
                .replace(text, other)
                .getBytes(StandardCharsets.ISO_8859_1);
    }

    @Test
    void aKeytabOfAnotherHostIsNamedAsALikelyCause() throws IOException {
        byte[] other = replaced(Files.readAllBytes(keytab), "server", "second");
        // Its keys have the same version and other bytes. Each entry ends with its key.
        for (var in = ByteBuffer.wrap(other).position(2); in.hasRemaining(); ) {
            int length = in.getInt();
            other[in.position(in.position() + length).position() - 8] ^= 1;
        }
        Files.write(keytab, other);
        acceptor.checkKeytab();
        assertThatThrownBy(() -> client("ann", Flavor.KRB5)).isInstanceOf(GSSException.class);
        assertThat(acceptor.health().message()).contains("the host that clients mount");
    }

    /** Damage on the way is caught by the signature, so this client signs its own. */
    @ParameterizedTest
    @EnumSource(names = {"KRB5", "KRB5I", "KRB5P"})
    void noSignedCredentialOrBodyMakesTheServerFail(Flavor flavor) throws Exception {
        var random = new Random(1);
        UnaryOperator<byte[]> damage = good -> {
            byte[] bad = Arrays.copyOf(good, random.nextInt(4) == 0 ? random.nextInt(good.length + 8) : good.length);
            if (bad.length > 0) {
                bad[random.nextInt(bad.length)] = (byte) random.nextInt(random.nextBoolean() ? 5 : 256);
            }
            return bad;
        };
        Set<String> outcomes = new HashSet<>();
        for (int i = 0; i < 300; i++) {
            // Damage may end a context or move its window, so each call has its own.
            GssClient ann = client("ann", flavor);
            ann.credentialDamage = i % 2 == 0 ? damage : UnaryOperator.identity();
            ann.bodyDamage = i % 2 == 0 ? UnaryOperator.identity() : damage;
            byte[] call = ann.call(3, 0, out -> out.int32(7));
            outcomes.add(line.exchange(call).outcome());
        }
        assertThat(outcomes)
                .contains("accepted 0", "denied 1", CREDENTIAL_PROBLEM)
                .doesNotContain("accepted 5");
    }
}
