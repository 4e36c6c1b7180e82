package io.flexcache.store.log;

import io.flexcache.store.disk.Disk;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.logging.Logger;

/** The segment files: sealed ones, the one being written, and a few spares made ahead. Only the loop may call it. */
public final class Segments implements Closeable {
    private static final int SPARES = 2;

    /** A segment that was made on a full disk may be of any size. */
    private static final long LEAST_RESUMED_BYTES = 2 << 20;

    private final Disk disk;
    private final NavigableMap<Long, Disk.Segment> files = new TreeMap<>();
    private final Map<Long, Long> sizes = new HashMap<>();
    private final Map<Long, Integer> readers = new HashMap<>();

    /** How far the active segment and each spare are to be filled, which is the segment size of when they were made. */
    private final NavigableMap<Long, Long> planned = new TreeMap<>();

    private long segmentBytes;
    private long totalBytes;
    private long active;
    private boolean folderChanged;

    public Segments(Disk disk, long segmentBytes) throws IOException {
        this.disk = disk;
        this.segmentBytes = segmentBytes;
        for (long number : disk.segments()) {
            Disk.Segment file = disk.open(number);
            files.put(number, file);
            grown(number, file.size());
        }
        if (!sizes.isEmpty()) {
            // The size may have been raised past what the disk has. They are enlarged once that is measured.
            this.segmentBytes = Math.min(segmentBytes, Math.max(LEAST_RESUMED_BYTES, Collections.max(sizes.values())));
        }
    }

    NavigableMap<Long, Disk.Segment> files() {
        return files;
    }

    /** Discards what lies past the recovered log, and starts a new segment, so that a torn end is never read again. */
    void resumeAfter(long last) throws IOException {
        for (long number : List.copyOf(files.tailMap(last, false).keySet())) {
            detach(number).call();
        }
        disk.syncFolder();
        active = last + 1;
        try {
            create(active, segmentBytes);
        } catch (IOException diskFull) {
            // A segment grows as it is written, and a node that runs can free others.
            create(active, 1);
        }
    }

    void advance() throws IOException {
        if (!files.containsKey(active + 1)) {
            create(active + 1, segmentBytes);
        }
        planned.remove(active++);
    }

    /** Claims spares while the files stay within the budget. A disk that has no room for them is no failure yet. */
    public void prepareSpares(long budgetBytes) {
        try {
            while (files.lastKey() < active + SPARES && totalBytes + segmentBytes <= budgetBytes) {
                create(files.lastKey() + 1, segmentBytes);
            }
        } catch (IOException e) {
            Logger.getLogger(Segments.class.getName()).fine(e::getMessage);
        }
    }

    private void create(long number, long bytes) throws IOException {
        files.put(number, disk.create(number, bytes));
        planned.put(number, segmentBytes);
        grown(number, bytes);
        folderChanged = true;
    }

    void grown(long number, long size) {
        long before = size(number);
        if (size > before) {
            sizes.put(number, size);
            totalBytes += size - before;
        }
    }

    /** The work, for any thread, that makes the segments from this one on durable. */
    Work syncFrom(long first) {
        List<Disk.Segment> written =
                List.copyOf(files.subMap(first, true, active, true).values());
        boolean folderToo = folderChanged;
        folderChanged = false;
        return () -> {
            for (Disk.Segment file : written) {
                file.sync();
            }
            if (folderToo) {
                disk.syncFolder();
            }
            return true;
        };
    }

    /** Forgets a segment, and gives the work, for any thread, that deletes it. */
    public Work detach(long number) {
        Disk.Segment file = file(number);
        totalBytes -= size(number);
        files.remove(number);
        sizes.remove(number);
        return () -> {
            file.close();
            disk.delete(number);
            return true;
        };
    }

    /** Gives a file to read on another thread; it stays until {@link #release}. */
    public Disk.Segment borrow(long number) {
        Disk.Segment file = file(number);
        readers.merge(number, 1, Integer::sum);
        return file;
    }

    public void release(long number) {
        readers.computeIfPresent(number, (key, count) -> count == 1 ? null : count - 1);
    }

    public boolean isBorrowed(long number) {
        return readers.containsKey(number);
    }

    Disk.Segment file(long number) {
        Disk.Segment file = files.get(number);
        if (file == null) {
            throw new VolumeException(Failure.IO, "Segment " + number + " is missing from the data folder");
        }
        return file;
    }

    /** Oldest first. */
    public NavigableSet<Long> sealed() {
        return files.headMap(active, false).navigableKeySet();
    }

    public long active() {
        return active;
    }

    public long size(long number) {
        return sizes.getOrDefault(number, 0L);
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
        for (Disk.Segment file : files.values()) {
            file.close();
        }
    }

    /** A step that may block. */
    public interface Work extends Callable<Boolean> {
        @Override
        Boolean call() throws IOException;
    }
}
