package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.SnapshotRequest;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A client of one cache writes without pause, so that its backlog is always full and a recall outlasts a request. */
class BusySiteTest extends Story {
    private static final int BLOCK = 8 << 10;

    private long written;

    /** The backlog then takes 7 s to flush, so a recall ends while the client that caused it sleeps. */
    private void keepBusy(LongFunction<Mutation> next) {
        writeOn(next);
        cutOff(east);
        pass(5);
        east.wan.shape(east.cache.journal().cost() / 7, SimulatedWan.SHORT_QUEUE, Duration.ofMillis(60));
        reconnect(east);
    }

    private void writeOn(LongFunction<Mutation> next) {
        Mutation mutation = next.apply(written);
        Futures.detach(insist(() -> east.volume.mutate(Caller.ROOT, mutation)).thenRun(() -> {
            written++;
            writeOn(next);
        }));
    }

    private InodeId busyFile(InodeId folder) {
        InodeId file = make(east, folder, "busy", FileType.FILE);
        east.loop.diskLatency = Duration.ofMillis(1);
        origin.loop.diskLatency = Duration.ofMillis(1);
        keepBusy(count -> new Mutation.Write(file, count % 8 * BLOCK, noise(BLOCK)));
        return file;
    }

    /** It may sleep through the end of the first recall, and must be served when it wakes. */
    private void getsItsTurn(Supplier<CompletableFuture<?>> request) {
        for (int round = 0; round < 3; round++) {
            assertThat(status(east).dirtyBytes())
                    .as("the writer is back at full speed")
                    .isGreaterThan(32L * BLOCK);
            long before = written;
            CompletableFuture<?> answer = insist(() -> request.get().thenApply(_ -> true));
            pass(13);
            assertThat(answer).isCompleted();
            assertThat(written).isGreaterThan(before);
            pass(40);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2, 3})
    void aReaderAtAnotherSiteIsServedAfterOneRecall(int site) {
        InodeId file = busyFile(InodeId.ROOT);
        getsItsTurn(() -> sites.all().get(site).volume.attributes(file));
    }

    @Test
    void soIsAWriter() {
        InodeId file = busyFile(InodeId.ROOT);
        getsItsTurn(() -> west.volume.mutate(Caller.ROOT, writing(file, 0, "mine")));
    }

    @Test
    void soIsAChangeAtTheBusySiteThatOnlyTheOriginCanMake() {
        InodeId file = busyFile(InodeId.ROOT);
        getsItsTurn(() ->
                east.volume.mutate(Caller.ROOT, new Mutation.Link(file, InodeId.ROOT, Bytes.of("at " + written))));
    }

    @Test
    void aFolderIsNotEarnedAgainWhileItsReaderSleeps() {
        InodeId folder = make(east, InodeId.ROOT, "d", FileType.DIRECTORY);
        east.wan.freeze(Duration.ofSeconds(6).toNanos());
        CompletableFuture<?> listing = insist(() -> origin.volume.list(Caller.ROOT, folder, 0, 10));
        world.runUntil(() -> east.cache.delegations().writer(folder) == null, Duration.ofSeconds(9));
        for (int i = 0; i < 5; i++) {
            make(east, folder, "early " + i, FileType.FILE);
            assertThat(east.cache.delegations().writer(folder)).isNull();
        }
        world.await(listing);
        pass(25);
        for (int i = 0; i < 5; i++) {
            make(east, folder, "late " + i, FileType.FILE);
        }
        assertThat(east.cache.delegations().writer(folder)).isNotNull();
    }

    @Test
    void aSnapshotGivesUpOnACacheThatKeepsReconnecting() {
        busyFile(InodeId.ROOT);
        CompletableFuture<?> snapshot = origin.originAdmin().snapshots().create(new SnapshotRequest("s", null));
        for (int breaks = 0; breaks < 20 && !snapshot.isDone(); breaks++) {
            east.wan.cut();
            world.runUntil(() -> !east.cache.link().isUp(), Duration.ofSeconds(20));
            world.runUntil(() -> east.cache.link().isConnected(), Duration.ofSeconds(20));
            pass(1);
        }
        assertThat(snapshot).isCompletedExceptionally();
        assertThat(snapshot.exceptionNow()).hasMessageContaining("\"cache-1\" keeps losing its link");
        assertThat(origin.origin.credits().allowsWriteDelegations()).isTrue();
    }
}
