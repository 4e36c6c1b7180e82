package io.flexcache.e2e.simulation;

import static io.flexcache.e2e.simulation.SimulatedWan.LONG_QUEUE;
import static io.flexcache.e2e.simulation.SimulatedWan.SHORT_QUEUE;
import static io.flexcache.e2e.simulation.SimulatedWan.SLOWEST;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** While anything here crosses the link, the session must stay and a cached file must read without a wait. */
class SlowLinkTest extends Story {
    private static final Duration FAR = Duration.ofMillis(600);
    private static final long GIGABIT = 125_000_000;

    record Shape(long bytesPerSecond, long queueBytes, Duration roundTrip) {
        /** What so many bytes may take: a quarter more than the wire needs, and a client's sleep. */
        Duration allowing(long bytes) {
            return Duration.ofSeconds(bytes * 5 / 4 / bytesPerSecond + 15);
        }
    }

    private InodeId cached;
    private int dials;

    static List<Shape> links() {
        return List.of(
                new Shape(SLOWEST, SHORT_QUEUE, FAR),
                new Shape(SLOWEST, LONG_QUEUE, FAR),
                new Shape(4 * SLOWEST, LONG_QUEUE, Duration.ofMillis(60)),
                new Shape(20 * SLOWEST, LONG_QUEUE, FAR));
    }

    private void warmUp() {
        startLarge();
        cached = file(origin, InodeId.ROOT, "cached", "text");
        read(east, cached);
        dials = east.wan.dials;
    }

    private void slowTo(Shape link) {
        east.wan.shape(link.bytesPerSecond, link.queueBytes, link.roundTrip);
    }

    private <T> T watch(CompletableFuture<T> work, Duration most) {
        long deadline = world.now() + most.toNanos();
        while (!work.isDone()) {
            assertThat(world.now()).as("the work ends within %s", most).isLessThan(deadline);
            var read = east.volume.read(Caller.ROOT, cached, 0, ByteBuffer.allocate(4));
            world.run(Duration.ofMillis(100));
            assertThat(read).as("a read of the cached file").isCompleted();
            assertThat(east.wan.dials).as("dials").isEqualTo(dials);
        }
        return work.join();
    }

    private CompletableFuture<Attributes> stat(Site site, InodeId file) {
        return insist(() -> site.volume.attributes(file));
    }

    private CompletableFuture<Void> readAll(Site site, InodeId file, int mebibytes) {
        return CompletableFuture.allOf(IntStream.range(0, mebibytes)
                .mapToObj(at ->
                        insist(() -> site.volume.read(Caller.ROOT, file, (long) at * MIB, ByteBuffer.allocate(MIB))))
                .toArray(CompletableFuture<?>[]::new));
    }

    @ParameterizedTest
    @MethodSource("links")
    void aRecallEndsAndNothingCrossesTwice(Shape link) {
        warmUp();
        slowTo(link);
        InodeId file = largeFile(east, "dirty", 4);
        pass(1);
        assertThat(watch(stat(origin, file), link.allowing(4 * MIB)).size()).isEqualTo(4 * MIB);
        assertThat(east.wan.toOrigin.carriedBytes).isLessThan(4 * MIB * 11 / 10);
        assertThat(read(origin, file, MIB - 10, 1000)).isEqualTo(read(east, file, MIB - 10, 1000));
    }

    @ParameterizedTest
    @MethodSource("links")
    void aFlushAndAColdReadEndSideBySide(Shape link) {
        warmUp();
        InodeId cold = largeFile(origin, "cold", 3);
        slowTo(link);
        largeFile(east, "dirty", 3);
        watch(CompletableFuture.allOf(readAll(east, cold, 3), east.cacheAdmin().flush()), link.allowing(6 * MIB));
        assertThat(read(east, cold, 2 * MIB - 10, 1000)).isEqualTo(read(origin, cold, 2 * MIB - 10, 1000));
    }

    @ParameterizedTest
    @MethodSource("links")
    void largeWritesAroundDoNotHoldUpNames(Shape link) {
        warmUp();
        east.writeback = false;
        east.cacheAdmin().apply(east.settings());
        InodeId file = make(east, InodeId.ROOT, "around", FileType.FILE);
        slowTo(link);
        var writes = CompletableFuture.allOf(IntStream.range(0, 3)
                .mapToObj(at -> new Mutation.Write(file, (long) at * MIB, noise(MIB)))
                .map(write -> insist(() -> east.volume.mutate(Caller.ROOT, write)))
                .toArray(CompletableFuture<?>[]::new));
        watch(
                east.volume.mutate(Caller.ROOT, Mutation.Create.of(InodeId.ROOT, Bytes.of("d"), FileType.DIRECTORY, 0)),
                Duration.ofSeconds(5));
        watch(writes, link.allowing(3 * MIB));
    }

    private InodeId crowdedFolder() {
        InodeId folder = make(origin, InodeId.ROOT, "crowded", FileType.DIRECTORY);
        for (int i = 0; i < Volume.MAX_LISTING_ENTRIES; i++) {
            mutate(
                    origin,
                    new Mutation.SetXattr(
                            make(origin, folder, i + "n".repeat(200), FileType.FILE),
                            Bytes.of("user.note"),
                            Bytes.of("v".repeat(600)),
                            Mutation.IfExists.USE));
        }
        return folder;
    }

    private CompletableFuture<Listing> list(InodeId folder) {
        return insist(() -> east.volume.list(Caller.ROOT, folder, 0, Volume.MAX_LISTING_ENTRIES));
    }

    @Test
    void aListingThatOutlastsTheLeaseDoesNotEndIt() {
        warmUp();
        InodeId folder = crowdedFolder();
        Shape link = links().get(1);
        slowTo(link);
        assertThat(watch(list(folder), link.allowing(2 * MIB)).entries()).hasSize(Volume.MAX_LISTING_ENTRIES);
        assertThat(east.wan.toCache.carriedBytes).isGreaterThan(20 * SLOWEST);
    }

    /** The recall is behind the listing, and extensions pass both. */
    @ParameterizedTest
    @ValueSource(ints = {9_600, 10_000, 10_400})
    void anExtensionDoesNotReviveALeaseThatAWriterHasPassed(int stallMillis) {
        warmUp();
        InodeId folder = crowdedFolder();
        slowTo(links().getFirst());
        Futures.detach(list(folder));
        pass(6);
        east.wan.toOrigin.stall(Duration.ofMillis(stallMillis).toNanos());
        world.await(insist(() -> origin.volume.mutate(Caller.ROOT, writing(cached, 0, "news"))));
        pass(3);
        ByteBuffer into = ByteBuffer.allocate(4);
        world.await(insist(() -> east.volume.read(Caller.ROOT, cached, 0, into)));
        assertThat(into.array()).asString().isEqualTo("news");
    }

    @Test
    void aLinkThatTurnsSlowUnderAFullWindowKeepsItsSession() {
        warmUp();
        largeFile(east, "quick", 16);
        flush(east);
        Shape link = links().getFirst();
        slowTo(link);
        watch(stat(origin, largeFile(east, "dirty", 4)), link.allowing(4 * MIB));
    }

    @Test
    void stallsOfAFewSecondsCostNoLease() {
        warmUp();
        Shape link = links().get(2);
        slowTo(link);
        InodeId file = largeFile(east, "dirty", 8);
        for (int second = 3; second < 60; second += 9) {
            SimulatedWire wire = second % 2 == 0 ? east.wan.toOrigin : east.wan.toCache;
            world.after(
                    Duration.ofSeconds(second).toNanos(),
                    () -> wire.stall(Duration.ofSeconds(3).toNanos()));
        }
        watch(stat(origin, file), link.allowing(8 * MIB).plusSeconds(21));
    }

    @Test
    void recallsPassTheBacklog() {
        warmUp();
        Shape link = links().get(1);
        slowTo(link);
        largeFile(east, "backlog", 16);
        InodeId small = file(east, InodeId.ROOT, "small", "a few words");
        InodeId large = largeFile(east, "large", 1);
        watch(stat(origin, small), Duration.ofSeconds(5));
        watch(stat(origin, large), link.allowing(2 * MIB));
        assertThat(status(east).dirtyBytes()).isGreaterThan(12 * MIB);
    }

    /** Finding the rate takes two, and the window then opens receipt by receipt. */
    @ParameterizedTest
    @ValueSource(ints = {64, 200, 600})
    void pacingCostsAFastLinkUnderTwoAndAHalfRoundTrips(int millis) {
        warmUp();
        var roundTrip = Duration.ofMillis(millis);
        slowTo(new Shape(GIGABIT, LONG_QUEUE, roundTrip));
        List<Long> unpaced = flushAndFetch(true);
        List<Long> paced = flushAndFetch(false);
        for (int way = 0; way < 2; way++) {
            assertThat(paced.get(way)).isLessThan(unpaced.get(way) + roundTrip.toNanos() * 5 / 2);
        }
    }

    /** The nanoseconds that each takes, at the start of a session. */
    private List<Long> flushAndFetch(boolean unpaced) {
        InodeId cold = largeFile(origin, "cold " + unpaced, 24);
        east.wan.unpaced = unpaced;
        restart(east);
        east.loop.diskLatency = Duration.ofMillis(1);
        pass(15);
        InodeId dirty = make(east, InodeId.ROOT, "dirty " + unpaced, FileType.FILE);
        long start = world.now();
        for (long at = 0; at < 24; at++) {
            mutate(east, new Mutation.Write(dirty, at * MIB, noise(MIB)));
        }
        flush(east);
        long flushed = world.now();
        world.await(readAll(east, cold, 24));
        return List.of(flushed - start, world.now() - flushed);
    }

    @Test
    void readsThatGoThroughKeepToTheWindow() {
        warmUp();
        InodeId file = largeFile(origin, "large", 1);
        InodeId held = file(east, InodeId.ROOT, "held", "text");
        flush(east);
        east.disk.failing = true;
        Futures.detach(east.volume.mutate(Caller.ROOT, writing(held, 0, "lost")));
        pass(20);
        assertThat(east.store.problem()).isNotNull();
        world.await(east.volume.attributes(file));
        slowTo(links().get(3));
        long before = east.cache.link().messages();
        List<CompletableFuture<ReadResult>> reads = IntStream.range(0, 40)
                .mapToObj(_ -> insist(() -> east.volume.read(Caller.ROOT, file, 0, ByteBuffer.allocate(MIB))))
                .toList();
        pass(1);
        assertThat(east.cache.link().messages() - before).isBetween(1L, 10L);
        world.await(CompletableFuture.allOf(reads.toArray(CompletableFuture<?>[]::new)));
    }
}
