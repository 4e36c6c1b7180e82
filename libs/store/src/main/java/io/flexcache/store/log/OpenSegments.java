package io.flexcache.store.log;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.store.disk.Disk;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.logging.Logger;

/** The segments that were used last, so that descriptors do not grow with the log. Only the loop may call it. */
final class OpenSegments implements Closeable {
    /** Beside those that are being read, or hold what is not synced. */
    static final int MAX_IDLE = 128;

    private final Disk disk;
    private final Map<Long, SegmentFile> files = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<Long, Integer> readers = new HashMap<>();
    private long keptFrom;

    OpenSegments(Disk disk) {
        this.disk = disk;
    }

    SegmentFile get(long number) {
        return files.computeIfAbsent(number, _ -> new SegmentFile(disk, number, null));
    }

    void add(long number, Disk.Segment created) {
        files.put(number, new SegmentFile(disk, number, created));
    }

    /** The caller closes it. */
    SegmentFile remove(long number) {
        return requireNonNullElse(files.remove(number), new SegmentFile(disk, number, null));
    }

    /** Only a descriptor that was open at the time is sure to hear that a write has failed. */
    void keepFrom(long firstUnsynced) {
        keptFrom = firstUnsynced;
        trim();
    }

    SegmentFile borrow(long number) {
        readers.merge(number, 1, Integer::sum);
        return get(number);
    }

    void release(long number) {
        readers.computeIfPresent(number, (_, count) -> count == 1 ? null : count - 1);
        trim();
    }

    boolean isBorrowed(long number) {
        return readers.containsKey(number);
    }

    private void trim() {
        for (var oldest = files.entrySet().iterator(); files.size() > MAX_IDLE + readers.size() && oldest.hasNext(); ) {
            Map.Entry<Long, SegmentFile> file = oldest.next();
            if (file.getKey() < keptFrom && !isBorrowed(file.getKey())) {
                oldest.remove();
                try {
                    file.getValue().close();
                } catch (IOException e) {
                    // All that it held was synced.
                    Logger.getLogger(OpenSegments.class.getName()).fine(e::getMessage);
                }
            }
        }
    }

    @Override
    public void close() throws IOException {
        for (SegmentFile file : files.values()) {
            file.close();
        }
    }
}
