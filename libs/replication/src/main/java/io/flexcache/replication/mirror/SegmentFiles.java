package io.flexcache.replication.mirror;

import io.flexcache.replication.step.Area;
import io.flexcache.replication.step.SegmentId;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.FileDisk;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A folder's segments as plain bytes, for comparing and copying. Any thread may call it. */
public final class SegmentFiles {
    /** The segment being written, its two spares, and one that a new leader may go back to. */
    private static final int UNSEALED = 4;

    private final Disk log;
    private final Disk echo;

    public SegmentFiles(Path data) {
        log = new FileDisk(data.resolve(DataFolder.LOG));
        echo = new FileDisk(data.resolve(DataFolder.ECHO));
    }

    public Disk disk(Area area) {
        return area == Area.LOG ? log : echo;
    }

    public List<SegmentId> list() throws IOException {
        List<SegmentId> all = new ArrayList<>();
        for (Area area : Area.values()) {
            disk(area).segments().forEach(number -> all.add(new SegmentId(area, number)));
        }
        return all;
    }

    /** The segments of the log below this number will never be written again. */
    public static long sealedBelow(List<SegmentId> all) {
        return all.stream()
                .filter(each -> each.area() == Area.LOG)
                .mapToLong(each -> each.number() + 1 - UNSEALED)
                .reduce(0, Math::max);
    }

    public static boolean isBelow(SegmentId segment, long number) {
        return segment.area() == Area.LOG && segment.number() < number;
    }

    public boolean exists(SegmentId segment) throws IOException {
        return disk(segment.area()).exists(segment.number());
    }

    Disk.Segment open(SegmentId segment) throws IOException {
        return disk(segment.area()).open(segment.number());
    }

    /** A disk that cannot give the room now may have it when the segment is written. */
    Disk.Segment create(SegmentId segment, long bytes) throws IOException {
        delete(segment);
        try {
            return disk(segment.area()).create(segment.number(), bytes);
        } catch (IOException _) {
            return disk(segment.area()).create(segment.number(), 1);
        }
    }

    public void delete(SegmentId segment) throws IOException {
        disk(segment.area()).delete(segment.number());
    }

    /** Nothing if it is missing. */
    public Optional<Digests> digests(SegmentId segment) throws IOException {
        try (Disk.Segment file = open(segment)) {
            long size = file.size();
            List<Bytes> chunks = new ArrayList<>();
            for (long at = 0; at < size; at += Digests.CHUNK_BYTES) {
                var chunk = new byte[Digests.CHUNK_BYTES];
                try {
                    file.read(at, ByteBuffer.wrap(chunk, 0, (int) Math.min(chunk.length, size - at)));
                    chunks.add(Digests.of(chunk));
                } catch (IOException _) {
                    chunks.add(Bytes.EMPTY);
                }
            }
            return Optional.of(new Digests(size, chunks));
        } catch (NoSuchFileException _) {
            return Optional.empty();
        }
    }

    /** Fewer bytes at its end, and none if it is missing. */
    public byte[] read(SegmentId segment, long position, int length) throws IOException {
        try (Disk.Segment file = open(segment)) {
            var bytes = new byte[Math.clamp(file.size() - position, 0, length)];
            file.read(position, ByteBuffer.wrap(bytes));
            return bytes;
        } catch (NoSuchFileException _) {
            return new byte[0];
        }
    }

    /** Makes the segment if it is missing, and gives it at least this size. */
    public Disk.Segment openToMend(SegmentId segment, long size) throws IOException {
        Disk.Segment file = exists(segment) ? open(segment) : create(segment, Math.max(1, size));
        try {
            if (file.size() < size) {
                file.write(size - 1, ByteBuffer.allocate(1));
            }
            return file;
        } catch (IOException e) {
            file.close();
            throw e;
        }
    }

    public void syncFolders() throws IOException {
        for (Area area : Area.values()) {
            try {
                disk(area).syncFolder();
            } catch (NoSuchFileException _) {
                // It is made with its first segment.
            }
        }
    }
}
