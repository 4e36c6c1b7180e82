package io.flexcache.nfs.rquota;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.identity.map.Identities;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.export.Security;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.testing.MemoryVolume;
import io.flexcache.nfs.testing.UdpClient;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Rates;
import io.flexcache.volume.quota.Amount;
import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The program over UDP, as {@code quota} calls it. */
@Timeout(60)
class QuotaProgramTest {
    private static final int USER = 0;
    private static final int GROUP = 1;
    private static final Credential ROOT = Credential.of(0, 0);
    private static final Credential ALICE = new Credential.Sys(Bytes.of("client"), 1000, 100, List.of(200));
    private static final Standing SOME =
            new Standing(new Amount(1025, 3), OptionalLong.of(10 << 20), OptionalLong.of(50));

    private final Transport transport = new Transport("rquota");
    private final List<String> observed = new CopyOnWriteArrayList<>();
    private final ExportedVolume volume = new ExportedVolume(
            new MemoryVolume(UUID.randomUUID()),
            transport,
            Export.DEFAULT,
            (operation, _, status) -> observed.add(operation + " " + status),
            new Rates());
    private final List<Subject> asked = new CopyOnWriteArrayList<>();
    private volatile CompletableFuture<Optional<Standing>> standing = completedFuture(Optional.of(SOME));
    private UdpClient client;

    @BeforeEach
    void listen() throws IOException {
        List<Program> programs = QuotaProgram.versions(volume, subject -> {
            asked.add(subject);
            return standing;
        });
        client = new UdpClient(
                "127.0.0.1",
                transport.listenForDatagrams(
                        new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), programs, _ -> true));
    }

    @AfterEach
    void close() {
        client.close();
        transport.close();
    }

    /** The status and the figures after it. */
    private List<Long> call(int version, int procedure, Credential who, Consumer<XdrWriter> arguments)
            throws IOException {
        XdrReader in =
                client.call(QuotaProgram.NUMBER, version, procedure, who, out -> arguments.accept(out.string("/vol")));
        assertThat(in.int32()).isZero();
        return Stream.generate(in::uint32).limit(in.remaining() / Integer.BYTES).toList();
    }

    private List<Long> get(Credential who, int kind, int id) throws IOException {
        return call(2, QuotaProgram.GET, who, out -> out.int32(kind).int32(id));
    }

    private int status(Credential who, int kind, int id) throws IOException {
        return get(who, kind, id).getFirst().intValue();
    }

    @Test
    void bothVersionsGiveAUsersLimitsAndUsage() throws IOException {
        assertThat(get(ALICE, USER, 1000))
                .containsExactly(1L, 1024L, 1L, 10_240L, 0L, 2L, 50L, 0L, 3L, 0L, 0L)
                .isEqualTo(call(1, QuotaProgram.GET, ALICE, out -> out.int32(1000)))
                .isEqualTo(call(1, 2, ALICE, out -> out.int32(1000)));
        assertThat(asked).containsOnly(new Subject(Subject.Kind.USER, 1000));
        assertThat(observed).containsOnly("GETQUOTA OK");
    }

    @Test
    void userMayAskOnlyOfThemselvesAndTheirGroups() throws IOException {
        assertThat(List.of(status(ALICE, GROUP, 100), status(ALICE, GROUP, 200)))
                .containsOnly(QuotaProgram.OK);
        assertThat(List.of(
                        status(ALICE, USER, 1001),
                        status(ALICE, USER, 100),
                        status(ALICE, GROUP, 1000),
                        status(new Credential.None(), USER, 0)))
                .containsOnly(QuotaProgram.NOT_PERMITTED);
        assertThat(asked).containsExactly(new Subject(Subject.Kind.GROUP, 100), new Subject(Subject.Kind.GROUP, 200));
    }

    @Test
    void rootMayAskOfAnyoneUnlessSquashed() throws IOException {
        assertThat(status(ROOT, USER, -2)).isEqualTo(QuotaProgram.OK);
        assertThat(asked).containsExactly(new Subject(Subject.Kind.USER, 4_294_967_294L));
        volume.update(Export.of("/vol", "root", false, List.of()));
        assertThat(status(ROOT, USER, 1000)).isEqualTo(QuotaProgram.NOT_PERMITTED);
    }

    @Test
    void exportThatRequiresKerberosTellsAuthSysNothing() throws IOException {
        volume.update(Export.DEFAULT.with(new Security(List.of(Flavor.KRB5), false, false, Identities.NONE)));
        assertThat(List.of(status(ALICE, USER, 1000), status(ROOT, USER, Export.NOBODY)))
                .containsOnly(QuotaProgram.NOT_PERMITTED);
        assertThat(asked).isEmpty();
    }

    @Test
    void onlyASubjectWithoutAQuotaIsSaidToHaveNone() throws IOException {
        standing = completedFuture(Optional.empty());
        assertThat(get(ALICE, USER, 1000)).containsExactly((long) QuotaProgram.NO_QUOTA);
        assertThat(status(ROOT, 2, 1)).isEqualTo(QuotaProgram.NO_QUOTA);
        standing = failedFuture(new VolumeException(Failure.TRY_LATER));
        assertThat(get(ALICE, USER, 1000)).containsExactly((long) QuotaProgram.NOT_PERMITTED);
    }

    @Test
    void nobodyCanSetAQuota() throws IOException {
        assertThat(call(2, 3, ROOT, out -> out.zeros(44))).containsExactly((long) QuotaProgram.NOT_PERMITTED);
    }

    @ParameterizedTest
    @CsvSource({
        // used, limit, then the block, and both in blocks
        "0, 0, 1024, 0, 1",
        "1, 4398046510080, 1024, 1, 4294967295",
        "1, 4398046510081, 2048, 1, 2147483648",
        "1125899906842624, 1024, 524288, 2147483648, 1",
        "-5, 9223372036854775807, 1073741824, 0, 4294967295",
    })
    void sizesAreScaledSoThatTheyFit(long used, long limit, long block, long usedBlocks, long limitBlocks)
            throws IOException {
        standing = completedFuture(
                Optional.of(new Standing(new Amount(used, 1L << 40), OptionalLong.of(limit), OptionalLong.empty())));
        assertThat(get(ALICE, USER, 1000))
                .containsExactly(1L, block, 1L, limitBlocks, 0L, usedBlocks, 0L, 0L, 4_294_967_295L, 0L, 0L);
    }
}
