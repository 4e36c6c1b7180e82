package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.log.Checksums;
import io.flexcache.store.log.Segments;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.Clearing;
import io.flexcache.store.schema.StoreSchema.Copying;
import io.flexcache.store.table.Tables;
import io.flexcache.store.table.Turns;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Streams of bytes, with holes and unknown ranges. Clearing a range of very many extents is finished in the background;
 * it reads as cleared at once, and the stream takes no other change meanwhile but {@link #delete}. Likewise what an
 * unfinished copy has yet to reach reads as its source does. Only the loop may call it.
 */
public final class Extents {
    /** The unit of the log's checksums. */
    public static final int BLOCK_BYTES = 64 << 10;

    private static final int MAX_SEEK_STEPS = 16;

    /** Where a seek stopped. Unless the two are equal, nothing is known between them. */
    public record Sought(long offset, long unknownUntil) {}

    /** Finds what a file held in a snapshot. */
    public interface Past {
        /** The first whole extents of a range, in order and from whichever stream has each now; at most {@code limit}. */
        List<Extent> stored(InodeId file, long start, long end, int limit);
    }

    private final Tables tables;
    private final Segments segments;
    private final ExtentTable table;
    private final UnfinishedCopies copies;
    private final Duplicates duplicates;
    private final int extentsPerStep;
    private final Map<Long, Clearing> clearing = new LinkedHashMap<>();
    private final Turns<Long> turns = new Turns<>();
    private boolean compressing;
    private boolean hasCompressed;
    private Consumer<Extent> cutListener = extent -> {};
    private Past past = (_, _, _, _) -> List.of();

    public Extents(
            Tables tables,
            Segments segments,
            ExtentTable table,
            UnfinishedCopies copies,
            Duplicates duplicates,
            int extentsPerStep) {
        this.duplicates = duplicates;
        this.tables = tables;
        this.segments = segments;
        this.table = table;
        this.copies = copies;
        this.extentsPerStep = extentsPerStep;
        hasCompressed = tables.contains(StoreSchema.HAS_COMPRESSED);
        tables.rows(StoreSchema.CLEARINGS.all()).forEach(row -> clearing.put(row.key(), row.value()));
    }

    /** Sets whether data is compressed from now on. */
    public void compress(boolean on) {
        compressing = on;
    }

    public boolean mayHoldCompressed() {
        return compressing || hasCompressed;
    }

    /** The listener hears of each range that a write, a hole or a drop takes from its stream, in the same record. */
    public void onCut(Consumer<Extent> listener) {
        cutListener = listener;
    }

    /** Whole extents as the table has them, even those that a clearing has yet to reach. */
    public List<Extent> stored(long stream, long start, long end, int limit) {
        return table.overlapping(stream, start, end, limit);
    }

    public void findPastWith(Past finder) {
        past = finder;
    }

    /** The same, of a file that may be in a snapshot. */
    List<Extent> stored(InodeId file, long start, long end, int limit) {
        return file.isInSnapshot() ? past.stored(file, start, end, limit) : stored(file.value(), start, end, limit);
    }

    /** Like {@link #list(long, long, long, int)}, of a file that may be in a snapshot. */
    List<Extent> list(InodeId file, long start, long end, int limit) {
        return file.isInSnapshot()
                ? past.stored(file, start, end, limit).stream()
                        .map(extent -> extent.clip(start, end))
                        .toList()
                : list(file.value(), start, end, limit);
    }

    /** What is known of a range, in order and clipped to it; at most about {@code limit} extents. */
    public List<Extent> list(long stream, long start, long end, int limit) {
        Copying rest = copies.into(stream);
        if (rest != null && rest.start() < end && start < rest.end()) {
            return listThrough(rest, stream, start, end, limit);
        }
        Clearing cleared = clearing.get(stream);
        if (cleared == null || cleared.end() <= start || end <= cleared.start()) {
            return clipped(stream, start, end, limit);
        }
        List<Extent> known = new ArrayList<>(clipped(stream, start, cleared.start(), limit));
        if (known.size() < limit) {
            if (cleared.hole()) {
                known.add(hole(stream, cleared).clip(start, end));
            }
            known.addAll(clipped(stream, cleared.end(), end, limit));
        }
        return known;
    }

    private List<Extent> listThrough(Copying rest, long stream, long start, long end, int limit) {
        List<Extent> known = clipped(stream, start, rest.start(), limit);
        if (known.size() < limit) {
            long from = Math.max(start, rest.start());
            long to = Math.min(end, rest.end());
            long shift = rest.start() - rest.sourceStart();
            stored(rest.source(), from - shift, to - shift, limit)
                    .forEach(extent -> known.add(copied(extent, stream, rest).clip(from, to)));
        }
        if (known.size() < limit) {
            known.addAll(clipped(stream, rest.end(), end, limit));
        }
        return known;
    }

    /** What an extent of a copy's source becomes in its target. */
    static Extent copied(Extent extent, long target, Copying rest) {
        long shift = rest.start() - rest.sourceStart();
        Extent part = extent.clip(rest.sourceStart(), rest.end() - shift);
        return new Extent(target, part.start() + shift, part.end() + shift, part.content(), rest.stamp());
    }

    /** For a range no longer than one transfer. */
    public List<Extent> list(long stream, long start, long end) {
        return list(stream, start, end, Integer.MAX_VALUE);
    }

    /**
     * The first range at or after an offset that is a hole, or else that is data, or that is unknown. A search that
     * passes very many extents gives up with the answer that is always allowed: all the rest is data.
     */
    public Sought seek(long stream, long from, long size, boolean hole) {
        long at = from;
        for (int step = 0; step < MAX_SEEK_STEPS; step++) {
            List<Extent> next = list(stream, at, size, 1 << step);
            for (Extent extent : next) {
                if (extent.start() > at) {
                    return new Sought(at, extent.start());
                }
                if (extent.content() instanceof Extent.Hole == hole) {
                    return new Sought(at, at);
                }
                at = extent.end();
            }
            if (next.isEmpty()) {
                return new Sought(at, size);
            }
        }
        return hole ? new Sought(size, size) : new Sought(at, at);
    }

    private List<Extent> clipped(long stream, long start, long end, int limit) {
        List<Extent> found = new ArrayList<>();
        for (Extent extent : table.overlapping(stream, start, end, limit)) {
            found.add(extent.clip(start, end));
        }
        return found;
    }

    /** Replaces a range with data, and gives its new extents. */
    public List<Extent> write(long stream, long start, ByteBuffer data, long stamp) {
        requireIdle(stream);
        cut(
                table.overlapping(stream, start, start + data.remaining(), Integer.MAX_VALUE),
                start,
                start + data.remaining());
        return fill(stream, start, data, stamp);
    }

    /** Like {@link #write}, for a range that has no extents. */
    public List<Extent> fill(long stream, long start, ByteBuffer data, long stamp) {
        return fill(stream, start, data, stamp, false, true);
    }

    /** For data that is only moving. What was compressed stays so whatever the setting, or moving it could outgrow the disk. */
    void refill(long stream, long start, ByteBuffer data, long stamp, boolean wasCompressed) {
        fill(stream, start, data, stamp, wasCompressed, false);
    }

    private List<Extent> fill(
            long stream, long start, ByteBuffer data, long stamp, boolean wasCompressed, boolean isNew) {
        List<ByteBuffer> blocks = blocksOf(start, data);
        Iterator<Optional<Bytes>> hashes =
                duplicates.hashesOf(start, data, blocks, stamp).iterator();
        List<Extent> added = new ArrayList<>();
        long at = start;
        for (ByteBuffer block : blocks) {
            int length = block.remaining();
            Bytes hash = hashes.next().orElse(null);
            Extent.Content same = hash != null && isNew ? duplicates.share(hash, length) : null;
            var extent = new Extent(
                    stream, at, at + length, same != null ? same : attach(block, compressing || wasCompressed), stamp);
            table.add(extent);
            added.add(hash != null && same == null ? duplicates.note(hash, extent, isNew && stream < 0) : extent);
            at += length;
        }
        if (compressing || wasCompressed) {
            noteCompressed();
        }
        return added;
    }

    static List<ByteBuffer> blocksOf(long start, ByteBuffer data) {
        List<ByteBuffer> blocks = new ArrayList<>();
        for (int done = 0; done < data.remaining(); done += blocks.getLast().remaining()) {
            int length = (int) Math.min(data.remaining() - done, BLOCK_BYTES - (start + done) % BLOCK_BYTES);
            blocks.add(data.slice(data.position() + done, length));
        }
        return blocks;
    }

    private Extent.Stored attach(ByteBuffer plain, boolean compressed) {
        ByteBuffer block = compressed ? Compression.pack(plain) : plain;
        return new Extent.Stored(
                segments.active(), tables.attach(block), block.remaining(), Checksums.of(block), 0, plain.remaining());
    }

    /**
     * Replaces a range of one transfer with the extents that another stream has, which loses them. No data moves.
     *
     * @param from lies as far into its block as {@code start} does
     */
    public void adopt(long stream, long start, long length, long donor, long from, long stamp) {
        requireIdle(stream);
        cut(table.overlapping(stream, start, start + length, Integer.MAX_VALUE), start, start + length);
        for (Extent extent : table.overlapping(donor, from, from + length, Integer.MAX_VALUE)) {
            table.remove(extent);
            table.add(new Extent(
                    stream, extent.start() - from + start, extent.end() - from + start, extent.content(), stamp));
        }
    }

    /** Format 2 kept no such note, so one who meets a compressed block makes it too. */
    void noteCompressed() {
        if (!hasCompressed) {
            tables.add(StoreSchema.HAS_COMPRESSED);
            hasCompressed = true;
            tables.onUndo(() -> hasCompressed = false);
        }
    }

    /** Adds an extent to a range that has none. It may share a block with another stream's. */
    public void add(Extent extent) {
        table.add(extent);
    }

    /** Makes a range of one transfer read as an error. */
    public void markLost(long stream, long start, long end) {
        markLost(stream, start, end, 0);
    }

    public void markLost(long stream, long start, long end, long stamp) {
        cut(table.overlapping(stream, start, end, Integer.MAX_VALUE), start, end);
        table.add(new Extent(stream, start, end, new Extent.Lost(), stamp));
    }

    /** Removes a whole extent as the table has it, which makes its range unknown. */
    public void remove(Extent extent) {
        table.remove(extent);
    }

    public void punch(long stream, long start, long end, long stamp) {
        requireIdle(stream);
        clear(stream, new Clearing(start, end, true, stamp, start));
    }

    /** Makes a range unknown. */
    public void drop(long stream, long start, long end) {
        requireIdle(stream);
        clear(stream, new Clearing(start, end, false, 0, start));
    }

    public void delete(long stream) {
        clear(stream, new Clearing(0, Long.MAX_VALUE, false, 0, 0));
    }

    public boolean isClearing(long stream) {
        return clearing.containsKey(stream);
    }

    /** Somebody waits for the stream, if it is being cleared. */
    public void hurry(long stream) {
        if (isClearing(stream)) {
            turns.hurry(stream);
        }
    }

    /** The streams that are being cleared. */
    public Set<Long> clearing() {
        return Collections.unmodifiableSet(clearing.keySet());
    }

    /** Whether space is still being freed. */
    public boolean isClearingAny() {
        return !clearing.isEmpty();
    }

    /** Takes one step of a clearing that is under way, and says whether there was one. */
    public boolean continueClearing() {
        if (clearing.isEmpty()) {
            return false;
        }
        long stream = turns.next(clearing.keySet());
        tables.atomically(() -> clear(stream, requireNonNull(clearing.get(stream))));
        return true;
    }

    /** Removes the first extents of a range, at most so many, and gives the offset up to which it has none. */
    long cutSome(long stream, long start, long end, int limit) {
        List<Extent> found = table.overlapping(stream, start, end, limit);
        cut(found, start, end);
        return found.size() < limit ? end : Math.min(end, found.getLast().end());
    }

    private void clear(long stream, Clearing range) {
        int limit = tables.allowance(extentsPerStep);
        List<Extent> found = table.overlapping(stream, range.reached(), range.end(), limit);
        cut(found, range.start(), range.end());
        if (found.size() == limit && found.getLast().end() < range.end()) {
            note(
                    stream,
                    new Clearing(
                            range.start(),
                            range.end(),
                            range.hole(),
                            range.stamp(),
                            found.getLast().end()));
            return;
        }
        if (range.hole() && range.start() < range.end()) {
            table.add(hole(stream, range));
        }
        if (isClearing(stream)) {
            note(stream, null);
        }
    }

    private void note(long stream, @Nullable Clearing range) {
        Clearing before = clearing.get(stream);
        tables.onUndo(() -> clearing.compute(stream, (key, now) -> before));
        clearing.compute(stream, (key, now) -> range);
        if (range == null) {
            tables.delete(StoreSchema.CLEARINGS, stream);
        } else {
            tables.put(StoreSchema.CLEARINGS, stream, range);
        }
    }

    private static Extent hole(long stream, Clearing range) {
        return new Extent(stream, range.start(), range.end(), new Extent.Hole(), range.stamp());
    }

    private void cut(List<Extent> overlapping, long start, long end) {
        for (Extent whole : overlapping) {
            // The last user of shared data takes it back, so that its pieces are counted and joined like any others.
            Extent extent = table.hasOtherUsers(whole) ? whole : table.located(whole);
            table.remove(whole);
            cutListener.accept(extent.clip(start, end));
            if (extent.start() < start) {
                table.add(extent.clip(0, start));
            }
            if (extent.end() > end) {
                table.add(extent.clip(end, Long.MAX_VALUE));
            }
        }
    }

    private void requireIdle(long stream) {
        if (isClearing(stream) || copies.involves(new InodeId(stream))) {
            throw new IllegalStateException("Stream " + stream + " is still being cleared or copied");
        }
    }
}
