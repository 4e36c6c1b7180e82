package io.flexcache.cache.flush;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.UnsafeByteOperations;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.data.BlockReader;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.Signal;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongPredicate;

/**
 * The dirty changes. Each is numbered by its record in the log, and names the previous change to each of its inodes. A
 * write's data is kept as a stream of its own, which shares the file's blocks, so the origin passes through the very
 * states that the cache had. Only the loop may call it.
 */
public final class Journal {
    public static final int MAX_CHANGES = 1 << 18;

    /** What is kept in memory of a change. {@code cost} is taken from the credit, and {@code wireBytes} cross the link. */
    public record Dirty(long number, List<Step> steps, long cost, int dataBytes, int wireBytes, long madeAt) {}

    /** An inode that a change touches, and the change to it before, or zero. */
    public record Step(InodeId inode, long previous) {}

    private final Loop loop;
    private final Store store;
    private final Tables tables;
    private final NavigableMap<Long, Dirty> changes = new TreeMap<>();

    /** The record that rewrote a change, by the change's number. */
    private final Map<Long, Long> rewrittenIn = new HashMap<>();

    private final DirtyCharges charges = new DirtyCharges();
    private final Signal shrunk = new Signal();
    private long credit;
    private boolean chargesCuts;
    private long cost;
    private long dataBytes;
    private long wireBytes;

    public Journal(Loop loop, Store store) {
        this.loop = loop;
        this.store = store;
        tables = store.tables();
        credit = tables.number(CacheSchema.CREDIT);
        chargesCuts = tables.number(CacheSchema.CHARGES_CUTS) != 0;
        tables.scan(CacheSchema.JOURNAL.all(), (_, change) -> {
            index(
                    change,
                    loop.nanos()
                            - Math.max(
                                    0,
                                    Duration.between(Inodes.decode(change.getMade()), loop.now())
                                            .toNanos()));
            return true;
        });
        loop.every(Duration.ofSeconds(1), shrunk::raise);
    }

    private static long stream(long change) {
        return -change;
    }

    /** The number of a change that is made in the next record. */
    public long nextNumber() {
        return tables.log().appended() + 1;
    }

    /** Call it in the record that applies the change. */
    public void append(Wire.Change change, List<Extent> written) {
        tables.put(CacheSchema.JOURNAL, change.getNumber(), change);
        for (Extent extent : written) {
            store.extents()
                    .add(new Extent(stream(change.getNumber()), extent.start(), extent.end(), extent.content(), 0));
        }
        index(change, loop.nanos());
        tables.onUndo(() -> unindex(change.getNumber()));
    }

    private void index(Wire.Change change, long madeAt) {
        int written = change.getEffectsList().getLast().getWrite().getLength();
        var dirty = new Dirty(
                change.getNumber(),
                change.getStepsList().stream()
                        .map(step -> new Step(new InodeId(step.getInode()), step.getPrevious()))
                        .toList(),
                change.getCost(),
                written,
                written + change.getSerializedSize(),
                madeAt);
        changes.put(dirty.number, dirty);
        charges.add(change);
        cost += dirty.cost;
        dataBytes += dirty.dataBytes;
        wireBytes += dirty.wireBytes;
    }

    private void unindex(long number) {
        Dirty dirty = requireNonNull(changes.remove(number));
        charges.remove(number);
        cost -= dirty.cost;
        dataBytes -= dirty.dataBytes;
        wireBytes -= dirty.wireBytes;
        rewrittenIn.remove(number);
    }

    /** Takes an inode and its name out of the unsent change that made it, and gives the effect that would remove the name. */
    public Effect withdrawCreation(long number, InodeId inode) {
        Wire.Change whole = stored(number);
        Wire.Effect naming = whole.getEffectsList().stream()
                .filter(Wire.Effect::hasAdd)
                .findFirst()
                .orElseThrow();
        Wire.Change rest = whole.toBuilder()
                .clearSteps()
                .addAllSteps(whole.getStepsList().stream()
                        .filter(step -> step.getInode() != inode.value())
                        .toList())
                .clearEffects()
                .addAllEffects(whole.getEffectsList().stream()
                        .filter(effect -> effect.getInode() != inode.value() && !effect.hasAdd())
                        .toList())
                .build();
        tables.put(CacheSchema.JOURNAL, number, rest);
        long madeAt = requireNonNull(changes.get(number)).madeAt;
        unindex(number);
        index(rest, madeAt);
        rewrittenIn.put(number, nextNumber());
        return new Effect.RemoveEntry(
                new InodeId(naming.getInode()), Inodes.decode(naming.getAdd().getName()));
    }

    /** The record that must be durable before the change is sent. */
    long recordOf(long number) {
        return rewrittenIn.getOrDefault(number, number);
    }

    private Wire.Change stored(long number) {
        return requireNonNull(tables.get(CacheSchema.JOURNAL, number));
    }

    /** Forgets a change that the origin has, or will never get. */
    public void remove(Dirty dirty) {
        tables.atomically(() -> {
            tables.delete(CacheSchema.JOURNAL, dirty.number);
            if (dirty.dataBytes > 0) {
                store.extents().delete(stream(dirty.number));
            }
        });
        unindex(dirty.number);
        loop.execute(shrunk::raise);
    }

    /** The change and those that it depends on, in order, leaving out any that is known along with its own. */
    public List<Dirty> closure(long number, LongPredicate known) {
        return closureWithin(number, known, Long.MAX_VALUE).orElseThrow();
    }

    /** The same, or nothing if more than so many bytes would cross the link. */
    Optional<List<Dirty>> closureWithin(long number, LongPredicate known, long mostBytes) {
        NavigableMap<Long, Dirty> found = new TreeMap<>();
        Deque<Long> open = new ArrayDeque<>(List.of(number));
        long bytes = 0;
        while (!open.isEmpty() && bytes <= mostBytes) {
            Dirty dirty = changes.get(open.pop());
            if (dirty != null && !known.test(dirty.number) && found.put(dirty.number, dirty) == null) {
                bytes += dirty.wireBytes;
                dirty.steps.forEach(step -> open.push(step.previous));
            }
        }
        return bytes <= mostBytes ? Optional.of(List.copyOf(found.values())) : Optional.empty();
    }

    /** The change as the origin gets it. It fails when the disk refuses a read; data that is damaged is named as lost. */
    CompletableFuture<Wire.Change> load(Dirty dirty) {
        Wire.Change change = stored(dirty.number);
        if (dirty.dataBytes == 0) {
            return completedFuture(change);
        }
        int last = change.getEffectsCount() - 1;
        long offset = change.getEffects(last).getWrite().getOffset();
        ByteBuffer data = ByteBuffer.allocate(dirty.dataBytes);
        List<Extent> extents = store.extents().list(stream(dirty.number), offset, offset + dirty.dataBytes);
        return store.reader().read(extents, offset, data).thenApply(damage -> {
            Wire.Change.Builder whole = change.toBuilder();
            whole.getEffectsBuilder(last).getWriteBuilder().setData(UnsafeByteOperations.unsafeWrap(data));
            for (BlockReader.Damage found : damage) {
                if (!found.certain()) {
                    throw new VolumeException(
                            Failure.IO,
                            "the disk refuses to give dirty data of "
                                    + store.tree().describe(dirty.steps.getFirst().inode));
                }
                whole.addLost(Wire.Range.newBuilder()
                        .setStart(found.extent().start())
                        .setEnd(found.extent().end()));
            }
            return whole.build();
        });
    }

    public boolean contains(long number) {
        return changes.containsKey(number);
    }

    /** Zero while nothing is dirty. */
    public Duration oldestAge() {
        return changes.isEmpty()
                ? Duration.ZERO
                : Duration.ofNanos(loop.nanos() - changes.firstEntry().getValue().madeAt);
    }

    /** By number. */
    public NavigableMap<Long, Dirty> changes() {
        return Collections.unmodifiableNavigableMap(changes);
    }

    /** Whether a change's cost must cover the compressed blocks that it may cut at the origin. */
    public boolean chargesCuts() {
        return chargesCuts;
    }

    public void setCredit(long bytes, boolean withCuts) {
        if (withCuts != chargesCuts) {
            tables.put(CacheSchema.CHARGES_CUTS, withCuts ? 1L : 0L);
            chargesCuts = withCuts;
        }
        if (bytes != credit) {
            tables.put(CacheSchema.CREDIT, bytes);
            credit = bytes;
            loop.execute(shrunk::raise);
        }
    }

    /** Dirty data counts twice in the store, once for its file and once here, so a quarter fills half the cache. */
    public boolean hasRoomFor(long more) {
        return changes.size() < MAX_CHANGES
                && cost + more <= Math.min(credit, store.room().capacityBytes() / 4);
    }

    /** Completes when there may be more room. */
    public CompletableFuture<Void> shrunk() {
        return shrunk.next();
    }

    public DirtyCharges charges() {
        return charges;
    }

    public long cost() {
        return cost;
    }

    long wireBytes() {
        return wireBytes;
    }

    public long dataBytes() {
        return dataBytes;
    }
}
