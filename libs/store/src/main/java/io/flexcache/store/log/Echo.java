package io.flexcache.store.log;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.disk.Disk;
import io.flexcache.volume.file.Shortage;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A second copy of the rows that the log has and the index lacks, so that a damaged segment costs only its files' data. A
 * record is echoed after its sync and before its acknowledgement; the echo itself is synced later. Its failure stops
 * nothing. One thread may write while another settles.
 */
public final class Echo implements Closeable {
    private static final Logger LOG = Logger.getLogger(Echo.class.getName());
    private static final int PLACE_BYTES = 2 * Long.BYTES;

    /** A durable record's body, and where the log goes on after it. */
    record Entry(Position after, ByteBuffer body) {
        long sequence() {
            return after.sequence() - 1;
        }
    }

    private static final class Part {
        final long number;
        final Disk.@Nullable Segment file;
        long bytes;
        long written;
        long lastSequence;
        volatile long syncedUpTo;

        Part(long number, Disk.@Nullable Segment file, long bytes) {
            this.number = number;
            this.file = file;
            this.bytes = bytes;
        }
    }

    private final Disk disk;
    private final long salt;
    private final List<Part> parts = new ArrayList<>();
    private final AtomicLong bytes = new AtomicLong();
    private @Nullable Part current;
    private long lastNumber;
    private volatile boolean failing;

    public Echo(Disk disk, long salt) {
        this.disk = disk;
        this.salt = salt;
    }

    /** What earlier runs left, from a sequence number on. Call it once, first. */
    synchronized NavigableMap<Long, Entry> read(long from) throws IOException {
        NavigableMap<Long, Entry> entries = new TreeMap<>();
        for (long number : disk.segments()) {
            parts.add(new Part(number, null, 0));
            lastNumber = number;
            try (Disk.Segment file = disk.open(number)) {
                for (FoundRecord found = FoundRecord.at(file, salt, -number, 0);
                        found != null;
                        found = FoundRecord.at(
                                file, salt, -number, found.after().offset())) {
                    ByteBuffer body = found.body();
                    long sequence = found.header().sequence();
                    if (sequence >= from) {
                        entries.put(
                                sequence,
                                new Entry(new Position(body.getLong(), body.getLong(), sequence + 1), body.slice()));
                    }
                }
            } catch (IOException e) {
                if (Shortage.caused(e)) {
                    throw e;
                }
                LOG.warning(() -> "Cannot read the echo %d: %s".formatted(number, e.getMessage()));
            }
        }
        return entries;
    }

    /** Whether earlier runs left none, as those of formats 1 and 2 do. */
    synchronized boolean isEmpty() {
        return parts.isEmpty();
    }

    /** For a log that is cut short, whose sequence numbers will be used again. */
    synchronized void setAside() throws IOException {
        for (Part part : parts) {
            disk.setAside(part.number);
        }
        parts.clear();
    }

    synchronized void write(List<Entry> entries, long partBytes) {
        if (entries.isEmpty()) {
            return;
        }
        try {
            Part part = current;
            if (part == null || part.written >= partBytes) {
                lastNumber++;
                part = new Part(lastNumber, disk.create(lastNumber, partBytes), partBytes);
                parts.add(part);
                bytes.addAndGet(partBytes);
            }
            current = null;
            append(part, entries);
            current = part;
            failing = false;
        } catch (IOException e) {
            failed(e);
        }
    }

    private void append(Part part, List<Entry> entries) throws IOException {
        ByteBuffer all = ByteBuffer.allocate(entries.stream()
                .mapToInt(entry -> RecordHeader.BYTES + PLACE_BYTES + entry.body.remaining() + RecordHeader.ALIGNMENT)
                .sum());
        for (Entry entry : entries) {
            int start = all.position();
            ByteBuffer body = all.slice(start + RecordHeader.BYTES, PLACE_BYTES + entry.body.remaining())
                    .putLong(entry.after.segment())
                    .putLong(entry.after.offset())
                    .put(entry.body.duplicate())
                    .flip();
            RecordHeader header = new RecordHeader(0, entry.sequence(), 0, 0, body.remaining(), 0)
                    .sealed(salt, -part.number, part.written + start, body);
            all.put(header.encode()).position(start + (int) header.paddedBytes());
        }
        long at = part.written;
        part.written += all.position();
        part.lastSequence = entries.getLast().sequence();
        bytes.addAndGet(Math.max(0, part.written - part.bytes));
        part.bytes = Math.max(part.bytes, part.written);
        requireNonNull(part.file).write(at, all.flip());
    }

    private void failed(IOException e) {
        if (!failing) {
            failing = true;
            LOG.warning(() -> "Cannot keep the echo, so the latest changes have one copy until the next checkpoint: "
                    + e.getMessage());
        }
    }

    /** Whether {@link #settle} would do anything. */
    public synchronized boolean isUnsettled(long checkpointed) {
        return parts.stream().anyMatch(part -> isObsolete(part, checkpointed) || isUnsynced(part, checkpointed));
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean isObsolete(Part part, long checkpointed) {
        return part != current && part.lastSequence < checkpointed;
    }

    private static boolean isUnsynced(Part part, long checkpointed) {
        return part.syncedUpTo < part.lastSequence && part.lastSequence >= checkpointed;
    }

    /** Deletes what lies before the checkpoint's sequence number, and syncs the rest. It blocks. */
    public void settle(long checkpointed) {
        List<Part> obsolete;
        Map<Part, Long> unsynced = new LinkedHashMap<>();
        synchronized (this) {
            obsolete = parts.stream()
                    .filter(part -> isObsolete(part, checkpointed))
                    .toList();
            parts.stream()
                    .filter(part -> isUnsynced(part, checkpointed))
                    .forEach(part -> unsynced.put(part, part.lastSequence));
        }
        try {
            for (Part part : obsolete) {
                close(part);
                disk.delete(part.number);
                synchronized (this) {
                    parts.remove(part);
                    bytes.addAndGet(-part.bytes);
                }
            }
            for (var each : unsynced.entrySet()) {
                Part part = each.getKey();
                requireNonNull(part.file).sync();
                if (part.syncedUpTo == 0) {
                    disk.syncFolder();
                }
                part.syncedUpTo = each.getValue();
            }
        } catch (IOException e) {
            failed(e);
        }
    }

    /** What it takes on disk. */
    public long bytes() {
        return bytes.get();
    }

    private static void close(Part part) throws IOException {
        if (part.file != null) {
            part.file.close();
        }
    }

    @Override
    public synchronized void close() throws IOException {
        for (Part part : parts) {
            close(part);
        }
    }
}
