package io.flexcache.store.log;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.disk.Disk;
import io.flexcache.volume.file.Shortage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The records after a checkpoint that are whole, in the log or in its echo. Finding them writes nothing. */
final class Recovery {
    private static final int SCAN_BYTES = 256 << 10;

    private final NavigableMap<Long, SegmentFile> files;
    private final long salt;
    private final List<ByteBuffer> bodies = new ArrayList<>();

    /** Whole, and maybe never on the disk. */
    private final List<FoundRecord> undurable = new ArrayList<>();

    private final Set<Long> unread = new HashSet<>();
    private Position end;
    private @Nullable String loss;

    Recovery(NavigableMap<Long, SegmentFile> files, Echo echo, long salt, Position from) throws IOException {
        this.files = files;
        this.salt = salt;
        end = from;
        NavigableMap<Long, Echo.Entry> echoed = echo.read(from.sequence());
        long synced = echoed.isEmpty() ? 0 : echoed.lastKey();
        List<Echo.Entry> chain = new ArrayList<>();
        Map<Long, FoundRecord> logged = new HashMap<>();
        for (Position at = from; ; at = chain.getLast().after()) {
            Echo.Entry entry = echoed.get(at.sequence());
            FoundRecord found = entry == null ? next(at) : null;
            if (found != null) {
                logged.put(at.sequence(), found);
                synced = Math.max(synced, found.header().synced());
                entry = new Echo.Entry(found.after(), found.body());
            }
            if (entry == null) {
                synced = Math.max(synced, lastSyncedBeyond(at));
                if (synced >= at.sequence()) {
                    loss = "record %d, in segment %d at byte %d, was durable and is now damaged"
                            .formatted(at.sequence(), at.segment(), at.offset());
                }
                break;
            }
            chain.add(entry);
        }
        for (Echo.Entry entry : chain) {
            // Damaged data in a record that was durable is found, and reported, when it is read.
            if (entry.sequence() > synced) {
                FoundRecord found = requireNonNull(logged.get(entry.sequence()));
                if (found.whole(files).isEmpty()) {
                    break;
                }
                undurable.add(found);
            }
            bodies.add(entry.body());
            end = entry.after();
        }
        if (loss == null && !from.equals(Position.START) && !files.containsKey(from.segment()) && echo.isEmpty()) {
            loss = "segment %d, at the log's end, is missing".formatted(from.segment());
        }
    }

    private @Nullable FoundRecord next(Position at) throws IOException {
        try {
            return FoundRecord.next(files, salt, at);
        } catch (IOException e) {
            if (Shortage.caused(e)) {
                throw e;
            }
            loss = "the log's end, in segment %d at byte %d, cannot be read (%s)"
                    .formatted(at.segment(), at.offset(), e.getMessage());
            return null;
        }
    }

    /** The most that any whole record past the chain's end says was durable. */
    private long lastSyncedBeyond(Position last) throws IOException {
        long synced = 0;
        for (long segment : files.tailMap(last.segment(), true).keySet()) {
            try {
                synced = Math.max(synced, lastSyncedIn(segment, segment == last.segment() ? last.offset() : 0));
            } catch (IOException e) {
                if (Shortage.caused(e)) {
                    throw e;
                }
                unread.add(segment);
            }
            if (synced >= last.sequence()) {
                break;
            }
        }
        return synced;
    }

    private long lastSyncedIn(long segment, long from) throws IOException {
        Disk.Segment file = requireNonNull(files.get(segment)).opened();
        long size = file.size();
        long synced = 0;
        ByteBuffer window = ByteBuffer.allocate((int) Math.min(SCAN_BYTES, size));
        for (long at = from; at < size; at += SCAN_BYTES) {
            file.read(at, window.clear().limit((int) Math.min(SCAN_BYTES, size - at)));
            for (int i = 0; i + Integer.BYTES <= window.limit(); i += RecordHeader.ALIGNMENT) {
                FoundRecord found =
                        window.getInt(i) == RecordHeader.MAGIC ? FoundRecord.at(file, salt, segment, at + i) : null;
                if (found != null) {
                    synced = Math.max(synced, found.header().synced());
                }
            }
        }
        return synced;
    }

    /** Makes the records durable. */
    void secure() throws IOException {
        Set<Long> written = new TreeSet<>();
        for (FoundRecord found : undurable) {
            if (!found.rewrite(files)) {
                throw new IOException("segment %d reads differently each time".formatted(found.segment()));
            }
            written.add(found.segment());
        }
        for (long segment : written) {
            requireNonNull(files.get(segment)).opened().sync();
        }
    }

    /** In order. */
    List<ByteBuffer> bodies() {
        return bodies;
    }

    /** The position after the last. */
    Position end() {
        return end;
    }

    /** Why more records than these may have been acknowledged, or null. */
    @Nullable
    String loss() {
        return loss;
    }

    /** Whether a segment past the end may hold more than a torn write. */
    boolean mayHoldRecords(long segment) {
        return loss != null || unread.contains(segment);
    }
}
