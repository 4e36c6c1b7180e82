package io.flexcache.cache.fetch;

import com.google.protobuf.ByteString;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.eviction.Evictor;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.link.Window;
import io.flexcache.peering.Lane;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.data.Extents;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.Signal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Brings the ranges of a file that the cache lacks. Concurrent misses share a fetch. Only the loop may call it. */
public final class Fetcher {
    private static final int SMALL_READ_BYTES = 2 * Extents.BLOCK_BYTES;

    /** A range, from {@code start} up to {@code end}. */
    public record Range(long start, long end) {
        boolean overlaps(long from, long to) {
            return start < to && from < end;
        }
    }

    /** One request under way. */
    private static final class Fetch {
        final Range range;
        final CompletableFuture<Void> done = new CompletableFuture<>();
        /** What the origin's disk has damaged. */
        final List<Range> lost = new ArrayList<>();
        /** Part of the range was evicted meanwhile, and may have been newer than the answer. */
        boolean spoiled;

        Fetch(Range range) {
            this.range = range;
        }
    }

    /** The fetches that one reader waits for. */
    public static final class Demand {
        public static final Demand NONE = new Demand(List.of());

        private final List<Fetch> fetches;

        private Demand(List<Fetch> fetches) {
            this.fetches = fetches;
        }

        public boolean isEmpty() {
            return fetches.isEmpty();
        }

        /** Completes when all are answered. The answers may not have been kept. */
        public CompletableFuture<Void> done() {
            return CompletableFuture.allOf(
                    fetches.stream().map(fetch -> fetch.done).toArray(CompletableFuture<?>[]::new));
        }

        /** Whether the origin's disk has damaged part of the range. */
        public boolean isLost(long start, long end) {
            return fetches.stream().flatMap(fetch -> fetch.lost.stream()).anyMatch(lost -> lost.overlaps(start, end));
        }
    }

    private final Loop loop;
    private final Store store;
    private final OriginLink link;
    private final Delegations delegations;
    private final Asking asking;
    private final Evictor evictor;
    private final Window window;
    private final Map<InodeId, List<Fetch>> underWay = new HashMap<>();
    private final Signal finished = new Signal();

    public Fetcher(Loop loop, Store store, OriginLink link, Delegations delegations, Asking asking, Evictor evictor) {
        this.loop = loop;
        this.store = store;
        this.link = link;
        this.delegations = delegations;
        this.asking = asking;
        this.evictor = evictor;
        window = new Window(loop, link.receiving());
        link.receiving().onWider(() -> loop.execute(finished::raise));
        evictor.onEviction(this::evicted);
    }

    /** The parts of a range that these extents, which are in order, leave out. */
    public static List<Range> gaps(List<Extent> extents, long start, long end) {
        return without(extents.stream().map(extent -> new Range(extent.start(), extent.end())), start, end);
    }

    private static List<Range> without(Stream<Range> covered, long start, long end) {
        List<Range> gaps = new ArrayList<>();
        long at = start;
        for (Range range : covered.filter(each -> each.overlaps(start, end))
                .sorted(Comparator.comparingLong(Range::start))
                .toList()) {
            if (range.start > at) {
                gaps.add(new Range(at, range.start));
            }
            at = Math.max(at, range.end);
        }
        if (at < end) {
            gaps.add(new Range(at, end));
        }
        return gaps;
    }

    /** For a reader that waits: gives the fetches that cover what the range lacks, or throws {@link NotYet}. */
    public Demand demand(Attributes file, long start, long end) {
        asking.require(file.id());
        long first = start - start % Extents.BLOCK_BYTES;
        long last = end + Math.min(file.size() - end, Math.floorMod(-end, Extents.BLOCK_BYTES));
        if (!unasked(file.id(), first, last).isEmpty()) {
            requireRoomForClient(end - start);
            start(file.id(), first, last);
        }
        return new Demand(underWay.getOrDefault(file.id(), List.of()).stream()
                .filter(fetch -> fetch.range.overlaps(start, end))
                .toList());
    }

    /** For a read that the copy cannot keep. It throws {@link NotYet} as a fetch does, and gives nothing if the link breaks. */
    public CompletableFuture<Optional<Wire.Data>> through(InodeId file, long offset, int length) {
        asking.require(file);
        requireRoomForClient(length);
        Runnable arrived = window.take(length);
        return link.ask(Lane.BULK, request(file, offset, length))
                .whenComplete((_, _) -> {
                    arrived.run();
                    loop.execute(finished::raise);
                })
                .thenApply(answer -> answer.map(Wire.OriginMessage::getData));
    }

    /** Clients have twice the room of fetches that nobody waits for, and small reads some that large ones cannot take. */
    private void requireRoomForClient(long bytes) {
        if (window.used() > 2 * window.limit() + (bytes <= SMALL_READ_BYTES ? 2L * Volume.MAX_TRANSFER_BYTES : 0)) {
            throw new NotYet(finished.next());
        }
    }

    /** Whether there is room for a fetch that nobody waits for. */
    public boolean hasRoom() {
        return window.used() < aheadBytes() && link.canAsk() && store.problem() == null;
    }

    /** How far ahead of its reader a file is worth fetching. */
    public long aheadBytes() {
        return Math.min(window.limit(), store.room().capacityBytes() / 16);
    }

    public CompletableFuture<Void> finished() {
        return finished.next();
    }

    /** What the range lacks and no fetch covers. */
    private List<Range> unasked(InodeId file, long start, long end) {
        Stream<Range> covered = Stream.concat(
                store.extents().list(file.value(), start, end).stream()
                        .map(extent -> new Range(extent.start(), extent.end())),
                underWay.getOrDefault(file, List.of()).stream().map(fetch -> fetch.range));
        return without(covered, start, end);
    }

    /** The most that one request asks for: on a slow link little, so that a broken link loses little. */
    public int stepBytes() {
        return Math.clamp(Long.highestOneBit(window.limit()), Extents.BLOCK_BYTES, Volume.MAX_TRANSFER_BYTES);
    }

    public void start(InodeId file, long start, long end) {
        List<Range> gaps = unasked(file, start, end);
        // Many small gaps are asked for as one, so that a range makes a bounded number of requests.
        for (Range gap : gaps.size() > 4 ? List.of(new Range(gaps.getFirst().start, gaps.getLast().end)) : gaps) {
            for (long at = gap.start; at < gap.end; ) {
                long length = Math.min(gap.end - at, stepBytes());
                ask(file, new Fetch(new Range(at, at + length)));
                at += length;
            }
        }
    }

    private static Wire.CacheMessage.Builder request(InodeId file, long offset, int length) {
        return Wire.CacheMessage.newBuilder()
                .setFetch(Wire.Fetch.newBuilder()
                        .setInode(file.value())
                        .setOffset(offset)
                        .setLength(length));
    }

    private void ask(InodeId file, Fetch fetch) {
        underWay.computeIfAbsent(file, key -> new ArrayList<>()).add(fetch);
        int length = (int) (fetch.range.end - fetch.range.start);
        Runnable arrived = window.take(length);
        Held writer = delegations.writer(file);
        CompletableFuture<Void> kept = link.ask(Lane.BULK, request(file, fetch.range.start, length))
                .thenCompose(answer -> answer.isEmpty()
                        ? Futures.done()
                        : Attempts.patiently(
                                loop,
                                () -> keep(file, fetch, writer, answer.get().getData())));
        Futures.forward(
                kept.whenComplete((done, thrown) -> {
                    arrived.run();
                    underWay.computeIfPresent(file, (key, all) -> all.remove(fetch) && all.isEmpty() ? null : all);
                    loop.execute(finished::raise);
                }),
                fetch.done);
    }

    /**
     * The answer is right for the copy if it has the copy's change counter. Under a write delegation that has lasted
     * since the request, it is right for every range that the copy lacks, since the cache has changed none of those.
     */
    private CompletableFuture<Void> keep(InodeId id, Fetch fetch, @Nullable Held writer, Wire.Data data) {
        Attributes copy = store.tree().find(id).orElse(null);
        boolean right = copy != null
                && (copy.change() == data.getInode().getChange()
                        || (writer != null && writer.isWrite() && !fetch.spoiled));
        if (copy == null || !right || delegations.isDiscarded(id) || store.problem() != null) {
            return Futures.done();
        }
        int bytes = data.getPiecesList().stream()
                .mapToInt(piece -> piece.getData().size())
                .sum();
        if (!evictor.hasRoomFor(bytes)) {
            if (evictor.isStuck()) {
                return Futures.done();
            }
            throw new NotYet(evictor.progress());
        }
        store.requireReadyFor(List.of(id));
        store.tables().atomically(bytes, () -> fill(copy, fetch, data));
        return Futures.done();
    }

    /** Keeps a whole file that came unasked, if that needs no wait. */
    void offered(Wire.Data data) {
        var id = new InodeId(data.getInode().getId());
        try {
            Futures.detach(keep(id, new Fetch(new Range(0, data.getInode().getSize())), null, data));
        } catch (NotYet | VolumeException noRoom) {
            // A reader will fetch it.
        }
    }

    private void fill(Attributes copy, Fetch fetch, Wire.Data data) {
        long stream = copy.id().value();
        long end = Math.min(fetch.range.end, copy.size());
        List<Range> gaps = gaps(store.extents().list(stream, fetch.range.start, end), fetch.range.start, end);
        long at = fetch.range.start;
        for (Wire.Data.Piece piece : data.getPiecesList()) {
            var whole = new Range(at, at + length(piece));
            for (Range gap : gaps) {
                var part = new Range(Math.max(gap.start, whole.start), Math.min(gap.end, whole.end));
                if (part.start >= part.end) {
                    continue;
                }
                if (piece.hasData()) {
                    ByteString bytes = piece.getData().substring((int) (part.start - at), (int) (part.end - at));
                    store.extents().fill(stream, part.start, ByteBuffer.wrap(bytes.toByteArray()), 0);
                } else if (piece.hasHole()) {
                    store.extents().add(new Extent(stream, part.start, part.end, new Extent.Hole(), 0));
                } else {
                    fetch.lost.add(part);
                }
            }
            at = whole.end;
        }
    }

    private static long length(Wire.Data.Piece piece) {
        return piece.getData().size() + piece.getHole() + piece.getLost();
    }

    private void evicted(InodeId file, long start, long end) {
        for (Fetch fetch : underWay.getOrDefault(file, List.of())) {
            fetch.spoiled |= fetch.range.overlaps(start, end);
        }
    }
}
