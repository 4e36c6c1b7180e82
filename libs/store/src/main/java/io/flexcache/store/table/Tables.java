package io.flexcache.store.table;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flexcache.store.disk.Index;
import io.flexcache.store.log.Echo;
import io.flexcache.store.log.Log;
import io.flexcache.store.log.Opening;
import io.flexcache.store.log.Position;
import io.flexcache.store.log.Segments;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Loop;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Rows that change in atomic groups, one log record to a group. A change is seen at once, and is durable after a sync.
 * When the disk has failed, changes without data go on in memory up to a bound, so that a cache can still read through
 * to its origin. Only the loop may call it.
 */
public final class Tables {

    private static final long MAX_BYTES_AFTER_FAILURE = 64 << 20;

    private static final int STEPS_PER_GROUP = 16;

    private final Layers layers;
    private final Log log;
    private final Checkpoints checkpoints;
    private @Nullable Group group;
    private Runnable appended = () -> {};

    private static final class Group {
        final NavigableMap<byte[], Optional<byte[]>> changes = Layers.empty();
        final List<ByteBuffer> data = new ArrayList<>();
        final Deque<Runnable> undo = new ArrayDeque<>();
        final Deque<Runnable> last = new ArrayDeque<>();
        long dataBytes;
    }

    /** Brings the index up to the end of the log. {@code checkpoint} is where it notes how far it is. */
    public Tables(
            Loop loop, Segments segments, Echo echo, Index index, Cell<Position> checkpoint, long salt, Opening opening)
            throws IOException {
        var replayed = new Layers(index);
        layers = replayed;
        log = new Log(loop, segments, echo, salt, Checkpoints.stored(index, checkpoint), opening, body -> {
            for (var changes = new Decoder(body); changes.hasMore(); ) {
                replayed.set(changes.array(), changes.flag() ? Optional.of(changes.array()) : Optional.empty());
            }
        });
        checkpoints = new Checkpoints(loop, layers, index, checkpoint, log, echo);
        if (opening != Opening.TO_READ) {
            checkpoints.first();
        }
    }

    public <V> @Nullable V get(Cell<V> cell) {
        byte[] stored = get(cell.key);
        return stored == null ? null : cell.codec.decode().apply(stored);
    }

    public <K, V> @Nullable V get(Table<K, V> table, K key) {
        byte[] stored = get(table.key(key));
        return stored == null ? null : table.decode.apply(key, stored);
    }

    /** Zero if the row is missing. */
    public long number(Cell<Long> cell) {
        return requireNonNullElse(get(cell), 0L);
    }

    /** Zero if the row is missing. */
    public <K> long number(Table<K, Long> table, K key) {
        return requireNonNullElse(get(table, key), 0L);
    }

    public boolean contains(Cell<?> cell) {
        return get(cell.key) != null;
    }

    public <K> boolean contains(Table<K, ?> table, K key) {
        return get(table.key(key)) != null;
    }

    private byte @Nullable [] get(byte[] key) {
        try {
            return layers.get(key);
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    /** Visits rows in order, until the visitor says no. It must not change any. */
    public <K, V> void scan(Table.Range<K, V> range, BiPredicate<K, V> visitor) {
        visit(range, row -> visitor.test(row.key(), row.value()));
    }

    public <K, V> List<Row<K, V>> rows(Table.Range<K, V> range, int limit) {
        List<Row<K, V>> rows = new ArrayList<>();
        visit(range, row -> rows.add(row) && rows.size() < limit);
        return rows;
    }

    /** For a range whose size has a bound. */
    public <K, V> List<Row<K, V>> rows(Table.Range<K, V> range) {
        return rows(range, Integer.MAX_VALUE);
    }

    public <K, V> Optional<K> firstKey(Table.Range<K, V> range) {
        return rows(range, 1).stream().findFirst().map(Row::key);
    }

    private <K, V> void visit(Table.Range<K, V> range, Predicate<Row<K, V>> visitor) {
        try {
            layers.scan(range.start, range.end, (key, value) -> visitor.test(range.row(key, value)));
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    private VolumeException unreadable(IOException e) {
        log.fail("Cannot read the index", e);
        if (group != null) {
            log.giveUp("The index could not be read in the middle of a change");
        }
        return new VolumeException(Failure.IO, String.valueOf(e.getMessage()));
    }

    public <V> void put(Cell<V> cell, V value) {
        set(cell.key, Optional.of(cell.codec.encode().apply(value)));
    }

    public <K, V> void put(Table<K, V> table, K key, V value) {
        set(table.key(key), Optional.of(table.encode.apply(value)));
    }

    public void add(Cell<Codec.Empty> cell) {
        put(cell, Codec.Empty.VALUE);
    }

    public <K> void add(Table<K, Codec.Empty> table, K key) {
        put(table, key, Codec.Empty.VALUE);
    }

    public void delete(Cell<?> cell) {
        set(cell.key, Optional.empty());
    }

    public <K> void delete(Table<K, ?> table, K key) {
        set(table.key(key), Optional.empty());
    }

    private void set(byte[] key, Optional<byte[]> value) {
        if (group == null) {
            atomically(() -> set(key, value));
        } else {
            group.changes.put(key, value);
            group.undo.push(layers.set(key, value));
        }
    }

    /** Adds data to the current group's record, and gives where in the active segment it will lie. */
    public long attach(ByteBuffer data) {
        Group current = requireNonNull(group);
        long offset = log.nextDataOffset() + current.dataBytes;
        current.data.add(data);
        current.dataBytes += data.remaining();
        return offset;
    }

    /**
     * Names what puts a copy in memory right again, should the current group be undone. Whatever a group with data changes
     * in memory needs it, since the node goes on after a failed write.
     */
    public void onUndo(Runnable undo) {
        if (group != null) {
            group.undo.push(undo);
        }
    }

    /** Adds changes to the current group that must see all its others. */
    public void lastly(Runnable changes) {
        atomically(() -> requireNonNull(group).last.add(changes));
    }

    /** How many rows a step of clearing may take. Once a group is large, further clearing is left to the background. */
    public int allowance(int rowsPerStep) {
        return group != null && group.changes.size() > STEPS_PER_GROUP * rowsPerStep ? 1 : rowsPerStep;
    }

    public void atomically(Runnable changes) {
        atomically(0, changes);
    }

    /** Makes the changes as one record, which carries about this much data, or none of them. Inner calls join it. */
    public void atomically(int dataBytes, Runnable changes) {
        if (group != null) {
            changes.run();
            return;
        }
        var current = new Group();
        group = current;
        try {
            log.prepare(dataBytes);
            changes.run();
            while (!current.last.isEmpty()) {
                current.last.remove().run();
            }
            append(current);
        } catch (RuntimeException e) {
            current.undo.forEach(Runnable::run);
            throw e;
        } finally {
            group = null;
        }
        appended.run();
    }

    private void append(Group finished) {
        if (finished.changes.isEmpty()) {
            return;
        }
        var body = new Encoder();
        finished.changes.forEach((key, value) -> {
            body.array(key).flag(value.isPresent());
            value.ifPresent(body::array);
        });
        if (log.append(finished.data, ByteBuffer.wrap(body.toArray()))) {
            return;
        }
        if (finished.dataBytes > 0) {
            throw new VolumeException(Failure.IO, String.valueOf(log.problem()));
        }
        if (layers.heldBytes() > MAX_BYTES_AFTER_FAILURE) {
            log.giveUp("Too many changes wait for the disk");
        }
    }

    public void afterEachGroup(Runnable listener) {
        appended = listener;
    }

    /** Completes once the index holds every change made so far, and recovery needs no earlier record. */
    public CompletableFuture<Void> checkpoint() {
        return checkpoints.take();
    }

    /** It blocks, and is for any thread but the loop. */
    public StillRows beginStill() throws IOException {
        return new StillRows(layers);
    }

    public Checkpoints checkpoints() {
        return checkpoints;
    }

    public Log log() {
        return log;
    }
}
