package io.flexcache.replication.lead;

import io.flexcache.replication.step.Area;
import io.flexcache.replication.step.SegmentId;
import io.flexcache.replication.step.Step;
import io.flexcache.store.disk.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A leader's segments. Nothing reaches its files before it is committed, so a deposed leader has nothing to take back. Until
 * then, what was written is read from memory.
 */
final class SharedDisk implements Disk {
    /** What the other replicas do for this disk. */
    interface Others {
        long availableBytes() throws IOException;

        boolean mend(SegmentId segment, long position, int bytes, int replica);
    }

    private record Place(long segment, long position) implements Comparable<Place> {
        @Override
        public int compareTo(Place other) {
            return segment == other.segment
                    ? Long.compare(position, other.position)
                    : Long.compare(segment, other.segment);
        }
    }

    private final Area area;
    private final Disk local;
    private final Term term;
    private final Others others;

    /** The sizes of the segments that the files still lack. */
    private final Map<Long, Long> unmade = new ConcurrentHashMap<>();

    private final ConcurrentNavigableMap<Place, byte[]> unwritten = new ConcurrentSkipListMap<>();

    SharedDisk(Area area, Disk local, Term term, Others others) {
        this.area = area;
        this.local = local;
        this.term = term;
        this.others = others;
    }

    private SegmentId id(long number) {
        return new SegmentId(area, number);
    }

    @Override
    public List<Long> segments() throws IOException {
        var all = new TreeSet<>(unmade.keySet());
        all.addAll(local.segments());
        return List.copyOf(all);
    }

    @Override
    public boolean exists(long number) throws IOException {
        return unmade.containsKey(number) || local.exists(number);
    }

    @Override
    public Segment create(long number, long bytes) {
        unmade.put(number, bytes);
        term.add(new Step.Create(id(number), bytes), () -> unmade.remove(number));
        return new Shared(number);
    }

    @Override
    public Segment open(long number) throws IOException {
        var segment = new Shared(number);
        var _ = segment.file();
        return segment;
    }

    @Override
    public void delete(long number) {
        term.take(new Step.Delete(id(number)));
    }

    @Override
    public void setAside(long number) {
        term.take(new Step.SetAside(id(number)));
    }

    @Override
    public void syncFolder() {
        term.commit();
    }

    @Override
    public long availableBytes() throws IOException {
        return Math.max(
                0,
                others.availableBytes()
                        - unmade.values().stream().mapToLong(Long::longValue).sum());
    }

    @Override
    public boolean hasDearSyncs() {
        return true;
    }

    @Override
    public boolean mend(long number, long position, int bytes, int replica) {
        return others.mend(id(number), position, bytes, replica);
    }

    private final class Shared implements Segment {
        private final long number;
        private volatile @Nullable Segment file;

        Shared(long number) {
            this.number = number;
        }

        /** Null until it is made. */
        synchronized @Nullable Segment file() throws IOException {
            if (file == null && !unmade.containsKey(number)) {
                file = local.open(number);
            }
            return file;
        }

        @Override
        public void write(long position, ByteBuffer... parts) {
            ByteBuffer whole = ByteBuffer.allocate(
                    Stream.of(parts).mapToInt(ByteBuffer::remaining).sum());
            Stream.of(parts).forEach(whole::put);
            var place = new Place(number, position);
            byte[] data = whole.array();
            unwritten.put(place, data);
            term.add(new Step.Write(id(number), position, whole.flip()), () -> unwritten.remove(place, data));
        }

        /** Writes do not overlap, unless one repeats another. */
        private List<Map.Entry<Place, byte[]>> unwrittenIn(long start, long end) {
            List<Map.Entry<Place, byte[]>> found = new ArrayList<>();
            for (var write = unwritten.lowerEntry(new Place(number, end));
                    write != null && write.getKey().segment == number && endOf(write) > start;
                    write = unwritten.lowerEntry(write.getKey())) {
                found.add(write);
            }
            return found;
        }

        private static long endOf(Map.Entry<Place, byte[]> write) {
            return write.getKey().position + write.getValue().length;
        }

        /** Memory is looked at before the file, so a write that leaves it meanwhile is not missed. */
        @Override
        public void read(long position, ByteBuffer into) throws IOException {
            int length = into.remaining();
            List<Map.Entry<Place, byte[]>> writes = unwrittenIn(position, position + length);
            Segment made = file();
            if (writes.isEmpty() && made != null) {
                made.read(position, into);
                return;
            }
            var bytes = new byte[length];
            if (made != null) {
                made.read(position, ByteBuffer.wrap(bytes, 0, Math.clamp(made.size() - position, 0, length)));
            }
            for (Map.Entry<Place, byte[]> write : writes) {
                long from = Math.max(position, write.getKey().position);
                long to = Math.min(position + length, endOf(write));
                System.arraycopy(
                        write.getValue(), (int) (from - write.getKey().position), bytes, (int) (from - position), (int)
                                (to - from));
            }
            into.put(bytes);
        }

        @Override
        public boolean readIfCached(long position, ByteBuffer into) {
            Segment made = file;
            return made != null
                    && unwrittenIn(position, position + into.remaining()).isEmpty()
                    && made.readIfCached(position, into);
        }

        @Override
        public void sync() {
            term.commit();
        }

        @Override
        public long size() throws IOException {
            long size = unmade.getOrDefault(number, 0L);
            Map.Entry<Place, byte[]> last = unwritten.lowerEntry(new Place(number, Long.MAX_VALUE));
            if (last != null && last.getKey().segment == number) {
                size = Math.max(size, endOf(last));
            }
            Segment made = file();
            return made == null ? size : Math.max(size, made.size());
        }

        @Override
        public synchronized void close() throws IOException {
            Segment made = file;
            if (made != null) {
                made.close();
            }
        }
    }
}
