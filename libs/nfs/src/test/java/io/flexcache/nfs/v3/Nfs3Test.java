package io.flexcache.nfs.v3;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.ClientNetwork;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.testing.MemoryVolume;
import io.flexcache.nfs.testing.ServerTest;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class Nfs3Test extends ServerTest {
    private static final int FATTR_BYTES = 84;

    private Connection connection;
    private Credential credential = Credential.of(0, 0);
    private int xid;

    @BeforeEach
    void dial() {
        connection = connect();
    }

    @Test
    void mountGivesTheRootOrAFolderAndRefusesOtherPaths() {
        InodeId folder = make("a", FileType.DIRECTORY, 0755);
        make("f", FileType.FILE, 0644);

        assertThat(handles.decode(ok(mount("/vol")), 64)).isEqualTo(InodeId.ROOT);
        assertThat(handles.decode(ok(mount("//vol/a/")), 64)).isEqualTo(folder);
        assertThat(status(mount("/"))).isEqualTo(Status.NOENT);
        assertThat(status(mount("/volume"))).isEqualTo(Status.NOENT);
        assertThat(status(mount("/vol/f"))).isEqualTo(Status.NOTDIR);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4097, 70_001, Volume.MAX_TRANSFER_BYTES})
    void writtenBytesAreReadBack(int length) {
        InodeId file = make("f", FileType.FILE, 0644);
        var data = new byte[length];
        new Random(length).nextBytes(data);

        assertThat(afterChange(ok(write(file, 3, data, 2))).int32()).isEqualTo(length);

        XdrReader read = ok(call(Procedure.READ, file, out -> out.int64(3).int32(-1)));
        read.fixed(Request.POST_OP_BYTES);
        assertThat(read.int32()).isEqualTo(length);
        assertThat(read.bool()).as("end of file").isTrue();
        assertThat(read.opaque(length)).isEqualTo(data);
        assertThat(observed).containsExactly("WRITE OK", "READ OK");
    }

    @Test
    void offsetsBeyondTheLargestFileReadNothingAndCannotBeWritten() {
        InodeId file = make("f", FileType.FILE, 0644);

        XdrReader read = ok(call(Procedure.READ, file, out -> out.int64(-2).int32(10)));
        read.fixed(Request.POST_OP_BYTES);
        assertThat(read.int32()).isZero();
        assertThat(status(write(file, Long.MAX_VALUE, new byte[1], 2))).isEqualTo(Status.FBIG);
    }

    @Test
    void writeAndCommitShareOneVerifierUntilARestart() {
        InodeId file = make("f", FileType.FILE, 0644);
        XdrReader written = afterChange(ok(write(file, 0, new byte[5], 0)));
        written.int32();
        assertThat(written.int32()).isEqualTo(ExportedVolume.UNSTABLE);
        long verifier = written.int64();

        assertThat(commit(file)).isEqualTo(verifier);
        volume.restart();
        assertThat(commit(file)).isNotEqualTo(verifier);
    }

    @Test
    void stableWriteAndCommitWaitForTheVolumeWhileOtherCallsGoOn() {
        InodeId file = make("f", FileType.FILE, 0644);
        var synced = new CompletableFuture<Void>();
        volume.holdUntil(synced);
        var written = write(file, 0, new byte[5], 1);
        var committed = call(Procedure.COMMIT, file, out -> out.int64(0).int32(0));

        ok(call(Procedure.GETATTR, file, _ -> {}));
        assertThat(written).isNotDone();
        assertThat(committed).isNotDone();
        synced.complete(null);
        ok(written);
        ok(committed);
    }

    @Test
    void exclusiveCreateCanBeRetriedAfterARestartButNotByAnother() {
        InodeId first = made(createExclusive(7));
        server.close();
        startServer();
        dial();

        assertThat(made(createExclusive(7))).isEqualTo(first);
        assertThat(status(createExclusive(8))).isEqualTo(Status.EXIST);
    }

    @Test
    void handlesAndFileSystemIdComeFromTheVolumeAlone() {
        byte[] here = ok(call(Procedure.GETATTR, InodeId.ROOT, _ -> {})).fixed(60);
        try (var moved = NfsServer.start(
                        new MemoryVolume(volume.volumeId()), ANY_PORT, Export.DEFAULT, NfsObserver.NONE);
                var other = NfsServer.start(
                        new MemoryVolume(UUID.randomUUID()), ANY_PORT, Export.DEFAULT, NfsObserver.NONE)) {
            connection = clients.dial(moved.address(), List.of()).join();
            assertThat(ok(call(Procedure.GETATTR, InodeId.ROOT, _ -> {})).fixed(60))
                    .isEqualTo(here);
            connection = clients.dial(other.address(), List.of()).join();
            assertThat(status(call(Procedure.GETATTR, InodeId.ROOT, _ -> {}))).isEqualTo(Status.STALE);
        }
    }

    @Test
    void directoryTimesShowAChangeMadeElsewhere() {
        byte[] before = ok(call(Procedure.GETATTR, InodeId.ROOT, _ -> {})).fixed(FATTR_BYTES);
        make("elsewhere", FileType.FILE, 0644);
        byte[] after = ok(call(Procedure.GETATTR, InodeId.ROOT, _ -> {})).fixed(FATTR_BYTES);

        assertThat(Arrays.compareUnsigned(after, 68, 76, before, 68, 76))
                .as("mtime")
                .isPositive();
    }

    @Test
    void retransmittedRequestRunsOnceEvenOnANewConnectionWhileTheFirstRuns() {
        make("f", FileType.FILE, 0644);
        var release = new CompletableFuture<Void>();
        volume.holdUntil(release);
        var _ = remove("f");
        await().until(() -> volume.mutations() == 2);
        connection.close();
        dial();
        xid--;
        var during = remove("f");
        ok(call(Procedure.GETATTR, InodeId.ROOT, _ -> {}));
        release.complete(null);

        ok(during);
        xid -= 2;
        ok(remove("f"));
        assertThat(volume.mutations()).isEqualTo(2);
        assertThat(status(remove("f"))).as("a new request").isEqualTo(Status.NOENT);
    }

    @Test
    void jukeboxIsNotRemembered() {
        make("f", FileType.FILE, 0644);
        volume.holdUntil(failedFuture(new VolumeException(Failure.TRY_LATER)));
        assertThat(status(remove("f"))).isEqualTo(Status.DELAY);

        volume.holdUntil(completedFuture(null));
        xid--;
        ok(remove("f"));
    }

    @ParameterizedTest
    @EnumSource(names = {"READDIR", "READDIRPLUS"})
    void listingInSmallPagesGivesEveryNameOnce(Procedure procedure) {
        var expected = new ArrayList<>(List.of(".", ".."));
        for (int i = 0; i < 200; i++) {
            expected.add("n".repeat(i) + i);
            make(expected.getLast(), FileType.FILE, 0644);
        }
        boolean plus = procedure == Procedure.READDIRPLUS;
        var names = new ArrayList<String>();
        var cookie = new AtomicLong();
        for (boolean end = false; !end; ) {
            XdrReader page = ok(call(
                    procedure,
                    InodeId.ROOT,
                    out -> out.int64(cookie.get()).int64(0).zeros(plus ? 4 : 0).int32(1024)));
            assertThat(page.remaining()).isLessThanOrEqualTo(1024);
            page.fixed(Request.POST_OP_BYTES + 8);
            while (page.bool()) {
                long fileId = page.int64();
                names.add(page.bytes().toString());
                cookie.set(page.int64());
                if (plus) {
                    page.optional(() -> page.fixed(FATTR_BYTES));
                    assertThat(page.optional(() -> handles.decode(page, 64))).isIn(null, new InodeId(fileId));
                }
            }
            end = page.bool();
        }
        assertThat(names).isEqualTo(expected);
    }

    @Test
    void exportRulesApplyToOpenConnections() {
        InodeId secret = make("secret", FileType.FILE, 0600);
        ok(write(secret, 0, new byte[1], 2));

        server.update(new Export("/vol", Export.Squash.ROOT, 99, 99, false, List.of()));
        assertThat(status(write(secret, 0, new byte[1], 2))).isEqualTo(Status.ACCESS);
        credential = Credential.of(5, 5);
        assertThat(volume.inode(made(createExclusive(1))).uid()).isEqualTo(5);
        ok(remove("x"));

        server.update(
                new Export("/vol", Export.Squash.ALL, 99, 98, false, List.of(ClientNetwork.parse("127.0.0.0/8"))));
        assertThat(volume.inode(made(createExclusive(2))))
                .extracting(Attributes::uid, Attributes::gid)
                .containsExactly(99, 98);

        server.update(new Export("/vol", Export.Squash.NONE, 99, 99, true, List.of()));
        assertThat(status(remove("x"))).isEqualTo(Status.ROFS);
        assertThat(status(write(secret, 0, new byte[1], 0))).isEqualTo(Status.ROFS);

        server.update(
                new Export("/vol", Export.Squash.NONE, 99, 99, false, List.of(ClientNetwork.parse("192.0.2.0/24"))));
        assertThatThrownBy(() -> remove("x").join()).hasMessageContaining("AUTH_ERROR");
    }

    @Test
    void connectionStopsBeingReadWhileItsCallsHoldTooMuch() {
        InodeId file = make("f", FileType.FILE, 0644);
        var release = new CompletableFuture<Void>();
        volume.holdUntil(release);
        var writes = IntStream.range(0, 48)
                .mapToObj(i -> write(file, i, new byte[Volume.MAX_TRANSFER_BYTES], 0))
                .toList();

        await().during(Duration.ofMillis(300)).until(() -> volume.mutations() == 1 + 32);
        dial();
        ok(call(Procedure.GETATTR, file, _ -> {}));
        release.complete(null);
        writes.forEach(Nfs3Test::ok);
    }

    @Test
    void whileMemoryIsFullLargeWritesWaitAndReadsAreShort() {
        InodeId file = make("f", FileType.FILE, 0644);
        var data = new byte[Volume.MAX_TRANSFER_BYTES];
        ok(write(file, 0, data, 0));
        int before = volume.mutations();
        var release = new CompletableFuture<Void>();
        volume.holdUntil(release);
        var writes = IntStream.range(0, 200)
                .mapToObj(_ -> {
                    dial();
                    return write(file, 0, data, 0);
                })
                .toList();

        await().during(Duration.ofMillis(300)).until(() -> volume.mutations() - before == 160);
        dial();
        assertThat(countRead(file)).isEqualTo(8 << 10);
        release.complete(null);
        writes.forEach(Nfs3Test::ok);
        assertThat(countRead(file)).isEqualTo(data.length);
    }

    private int countRead(InodeId file) {
        XdrReader reply = ok(call(Procedure.READ, file, out -> out.int64(0).int32(Volume.MAX_TRANSFER_BYTES)));
        reply.fixed(Request.POST_OP_BYTES);
        return reply.int32();
    }

    private CompletableFuture<XdrReader> mount(String path) {
        return connection.call(
                new Connection.Header(++xid, MountProgram.NUMBER, 3, MountProgram.MNT, credential),
                out -> out.string(path));
    }

    private CompletableFuture<XdrReader> call(Procedure procedure, InodeId subject, Consumer<XdrWriter> rest) {
        return connection.call(
                new Connection.Header(++xid, Nfs3Program.NUMBER, 3, procedure.number(), credential), out -> {
                    handles.encode(out, subject);
                    rest.accept(out);
                });
    }

    private CompletableFuture<XdrReader> write(InodeId file, long offset, byte[] data, int stability) {
        return call(
                Procedure.WRITE,
                file,
                out -> out.int64(offset).int32(data.length).int32(stability).opaque(data));
    }

    private long commit(InodeId file) {
        return afterChange(ok(call(Procedure.COMMIT, file, out -> out.int64(0).int32(0))))
                .int64();
    }

    private CompletableFuture<XdrReader> createExclusive(long verifier) {
        return call(
                Procedure.CREATE, InodeId.ROOT, out -> out.string("x").int32(2).int64(verifier));
    }

    private CompletableFuture<XdrReader> remove(String name) {
        return call(Procedure.REMOVE, InodeId.ROOT, out -> out.string(name));
    }

    private InodeId made(CompletableFuture<XdrReader> reply) {
        XdrReader in = ok(reply);
        return in.optional(() -> handles.decode(in, 64));
    }

    private static XdrReader afterChange(XdrReader in) {
        in.optional(() -> in.fixed(24));
        in.optional(() -> in.fixed(FATTR_BYTES));
        return in;
    }

    private static Status status(CompletableFuture<XdrReader> reply) {
        return Status.ofCode(reply.join().int32());
    }

    private static XdrReader ok(CompletableFuture<XdrReader> reply) {
        assertThat(status(reply)).isEqualTo(Status.OK);
        return reply.join();
    }
}
