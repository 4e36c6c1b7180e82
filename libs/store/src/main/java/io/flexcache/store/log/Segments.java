package io.flexcache.store.log;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.disk.Disk;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.LongPredicate;
import java.util.logging.Logger;
import java.util.stream.LongStream;

/**
 * The segment files. It knows the one being written, a few spares made ahead, and the sealed ones until the ledger takes
 * them over, so nothing here grows with the log. Only the loop may call it.
 */
public final class Segments implements Closeable {
    private static final int SPARES = 2;

    /** A segment that was made on a full disk may be of any size. */
    private static final long LEAST_RESUMED_BYTES = 2 << 20;

    /** So many numbers in a row without a file are the end of the log. */
    private static final int MAX_GAP = 64;

    private final Disk disk;
    private final OpenSegments open;
    private final NavigableMap<Long, Long> sizes = new TreeMap<>();

    /** How far the active segment and each spare are to be filled, which is the segment size of when they were made. */
    private final NavigableMap<Long, Long> planned = new TreeMap<>();

    /** How far each segment that was sealed in this run was filled, until the ledger has it. */
    private final NavigableMap<Long, Long> written = new TreeMap<>();

    private long segmentBytes;
    private long totalBytes;
    private long active;
    private boolean folderChanged;

    public Segments(Disk disk, long segmentBytes) {
        this.disk = disk;
        this.segmentBytes = segmentBytes;
        open = new OpenSegments(disk);
    }

    /** The files from this one on. It asks for each by number, since listing the folder takes as long as the log is large. */
    NavigableMap<Long, SegmentFile> from(long first) throws IOException {
        NavigableMap<Long, SegmentFile> files = new TreeMap<>();
        for (long number = first, last = first; number <= last + MAX_GAP; number++) {
            if (disk.exists(number)) {
                files.put(number, open.get(number));
                last = number;
            }
        }
        return files;
    }

    /** Discards what lies past the recovered log, and starts a new segment, so that a torn end is never read again. */
    void resumeAfter(long last, LongPredicate isUnread) throws IOException {
        NavigableSet<Long> found = from(last).navigableKeySet();
        if (!found.isEmpty()) {
            // The size may have been raised past what the disk has. They are enlarged once that is measured.
            segmentBytes = Math.min(
                    segmentBytes, found.stream().mapToLong(this::sizeOnDisk).reduce(LEAST_RESUMED_BYTES, Math::max));
        }
        for (long number : found.tailSet(last, false)) {
            open.remove(number).close();
            if (isUnread.test(number)) {
                disk.setAside(number);
            } else {
                disk.delete(number);
            }
        }
        disk.syncFolder();
        active = last + 1;
        createAnyway(active);
    }

    /** Nothing will be written. */
    void endAt(long last) {
        active = last;
        open.keepFrom(Long.MAX_VALUE);
    }

    private long sizeOnDisk(long number) {
        try {
            return open.borrow(number).opened().size();
        } catch (IOException _) {
            return segmentBytes;
        } finally {
            open.release(number);
        }
    }

    /** Hears what the ledger has: all sealed segments before {@code next}, which is zero if there is no ledger yet. */
    public void follow(long next, long enteredBytes) throws IOException {
        totalBytes += enteredBytes;
        List<Long> others = next == 0
                ? disk.segments()
                : LongStream.range(next, active).boxed().toList();
        for (long number : others) {
            if (number < active && disk.exists(number)) {
                grown(number, Math.max(1, sizeOnDisk(number)));
            }
        }
    }

    /** The sealed segments that the ledger lacks, with their sizes. */
    public NavigableMap<Long, Long> newlySealed() {
        return Collections.unmodifiableNavigableMap(sizes.headMap(active, false));
    }

    /** The ledger has the segments before this one. */
    public void enteredBefore(long next) {
        sizes.headMap(next).clear();
        written.headMap(next).clear();
    }

    /** Of one of {@link #newlySealed}: no record reaches past this. */
    public long writtenBytes(long number) {
        return written.getOrDefault(number, requireNonNull(sizes.get(number)));
    }

    void advance(long writtenBytes) throws IOException {
        if (!sizes.containsKey(active + 1)) {
            createAnyway(active + 1);
        }
        written.put(active, writtenBytes);
        planned.remove(active++);
    }

    /** Claims spares while the files stay within the budget. A disk that has no room for them is no failure yet. */
    public void prepareSpares(long budgetBytes) {
        try {
            while (sizes.lastKey() < active + SPARES && totalBytes + segmentBytes <= budgetBytes) {
                create(sizes.lastKey() + 1, segmentBytes);
            }
        } catch (IOException e) {
            Logger.getLogger(Segments.class.getName()).fine(e::getMessage);
        }
    }

    private void createAnyway(long number) throws IOException {
        try {
            create(number, segmentBytes);
        } catch (IOException diskFull) {
            // A segment grows as it is written, and a node that runs can free others.
            create(number, 1);
        }
    }

    private void create(long number, long bytes) throws IOException {
        if (disk.exists(number)) {
            disk.setAside(number);
        }
        open.add(number, disk.create(number, bytes));
        planned.put(number, segmentBytes);
        grown(number, bytes);
        folderChanged = true;
    }

    void grown(long number, long size) {
        long before = sizes.getOrDefault(number, 0L);
        if (size > before) {
            sizes.put(number, size);
            totalBytes += size - before;
        }
    }

    /** The segments from this one to the active one, which stay open until {@link #syncedBefore} passes them. */
    NavigableMap<Long, SegmentFile> unsynced(long first) {
        NavigableMap<Long, SegmentFile> files = new TreeMap<>();
        LongStream.rangeClosed(first, active).forEach(number -> files.put(number, open.get(number)));
        return files;
    }

    void syncedBefore(long number) {
        open.keepFrom(number);
    }

    /** The work, for any thread, that makes the segments from this one on durable. */
    Work syncFrom(long first, boolean folderAnyway) {
        Collection<SegmentFile> written = unsynced(first).values();
        boolean folderToo = folderChanged || folderAnyway;
        folderChanged = false;
        return () -> {
            for (SegmentFile file : written) {
                file.opened().sync();
            }
            if (folderToo) {
                disk.syncFolder();
            }
            return true;
        };
    }

    /** The work, for any thread, that deletes sealed segments durably. Nobody may have borrowed them. */
    public Work deletion(List<Long> numbers) {
        List<SegmentFile> files = numbers.stream().map(open::remove).toList();
        return () -> {
            for (SegmentFile file : files) {
                file.close();
            }
            for (long number : numbers) {
                disk.delete(number);
            }
            disk.syncFolder();
            return true;
        };
    }

    public void deleted(long bytes) {
        totalBytes -= bytes;
    }

    /** Gives a file to read on another thread; it stays until {@link #release}. */
    public SegmentFile borrow(long number) {
        return open.borrow(number);
    }

    public void release(long number) {
        open.release(number);
    }

    public boolean isBorrowed(long number) {
        return open.isBorrowed(number);
    }

    boolean hasDearSyncs() {
        return disk.hasDearSyncs();
    }

    Disk.Segment activeFile() throws IOException {
        return open.get(active).opened();
    }

    public long active() {
        return active;
    }

    /** What the active segment takes on disk. */
    public long activeSize() {
        return sizes.getOrDefault(active, 0L);
    }

    /** Holds for the segments that are made from now on. */
    public void enlarge(long bytes) {
        segmentBytes = bytes;
    }

    long activeBytes() {
        return planned.getOrDefault(active, segmentBytes);
    }

    public long segmentBytes() {
        return segmentBytes;
    }

    public long totalBytes() {
        return totalBytes;
    }

    public long spareBytes() {
        return planned.tailMap(active, false).values().stream()
                .mapToLong(Long::longValue)
                .sum();
    }

    @Override
    public void close() throws IOException {
        open.close();
    }

    /** A step that may block. */
    public interface Work extends Callable<Boolean> {
        @Override
        Boolean call() throws IOException;
    }
}
