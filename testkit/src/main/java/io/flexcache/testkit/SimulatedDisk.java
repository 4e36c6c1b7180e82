package io.flexcache.testkit;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.crypto.EncryptedDisk;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.Index;
import io.flexcache.store.disk.StoreFiles;
import io.flexcache.volume.loop.Futures;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A disk and an index that lose, tear and refuse what a real one may. */
public final class SimulatedDisk implements Disk, Index {
    private static final int SECTOR_BYTES = 512;

    private final World world;
    private final NavigableMap<Long, File> files = new TreeMap<>();
    private final NavigableMap<byte[], byte[]> rows = new TreeMap<>(Arrays::compareUnsigned);
    private Map<Long, File> durableFiles = new TreeMap<>();
    private CompletableFuture<Void> stall = Futures.done();
    private long rowBytes;
    private @Nullable SimulatedDisk echo;
    public long sizeBytes = 1L << 40;
    public boolean failing;
    boolean encrypted;
    /** The longest part of a record that can be written. */
    public int refusesWritesOver = Integer.MAX_VALUE;

    /** No file can be made, and the index takes nothing. */
    public boolean full;

    public SimulatedDisk(World world) {
        this.world = world;
    }

    /** The folder beside this one, on a disk that fails by itself. */
    public SimulatedDisk echo() {
        echo = echo == null ? new SimulatedDisk(world) : echo;
        return echo;
    }

    public StoreFiles files() {
        return new StoreFiles(this, echo(), this);
    }

    /** Each sector that was not synced keeps its old bytes or its new ones, and so does each name in the folder. */
    public void cutPower() {
        if (echo != null) {
            echo.cutPower();
        }
        double survival = world.any(List.of(0.0, 0.5, 0.95));
        var all = new TreeMap<>(durableFiles);
        all.putAll(files);
        all.forEach((number, file) -> {
            if (!(files.containsKey(number) && durableFiles.containsKey(number))) {
                files.compute(number, (key, was) -> world.chance(0.5) ? file : null);
            }
            file.dirty.stream().filter(sector -> world.chance(survival)).forEach(file::persist);
            file.dirty.clear();
            file.revert();
        });
        durableFiles = new TreeMap<>(files);
    }

    /** No sync of a segment ends, or makes anything durable, until the task that this gives is run. */
    public Runnable stallSyncs() {
        var release = new CompletableFuture<Void>();
        stall = release;
        return () -> release.complete(null);
    }

    public void flipBit(long segment, long offset) {
        File file = requireNonNull(files.get(segment));
        int at = (int) offset + (encrypted ? EncryptedDisk.HEADER_BYTES : 0);
        file.cached[at] ^= 1;
        byte[] durable = file.older.get(at / SECTOR_BYTES);
        if (durable != null) {
            durable[at % SECTOR_BYTES] ^= 1;
        }
    }

    @Override
    public List<Long> segments() {
        return List.copyOf(files.keySet());
    }

    @Override
    public Segment create(long number, long bytes) throws IOException {
        requireRoom();
        if (files.putIfAbsent(number, new File((int) bytes)) != null) {
            throw new IOException("Segment " + number + " exists");
        }
        return open(number);
    }

    private void requireRoom() throws IOException {
        if (full) {
            throw new IOException("No space left on device");
        }
    }

    @Override
    public boolean exists(long number) {
        return files.containsKey(number);
    }

    @Override
    public Segment open(long number) throws IOException {
        File file = files.get(number);
        if (file == null) {
            throw new NoSuchFileException("segment " + number);
        }
        return file;
    }

    @Override
    public void setAside(long number) {
        world.require(false, "Whole", () -> "the segment " + number + " is taken for damaged");
    }

    @Override
    public void delete(long number) {
        files.remove(number);
    }

    @Override
    public void syncFolder() {
        durableFiles = new TreeMap<>(files);
    }

    @Override
    public long availableBytes() {
        return sizeBytes
                - files.values().stream().mapToLong(file -> file.cached.length).sum();
    }

    private final class File implements Segment {
        final BitSet dirty = new BitSet();
        /** What the disk has of each sector that reads otherwise. */
        final Map<Integer, byte[]> older = new HashMap<>();

        byte[] cached;

        File(int bytes) {
            cached = new byte[bytes];
        }

        @Override
        public void write(long position, ByteBuffer... parts) throws IOException {
            int at = (int) position;
            for (ByteBuffer part : parts) {
                if ((failing && world.chance(0.1)) || (parts.length > 1 && part.remaining() > refusesWritesOver)) {
                    throw new IOException("Simulated write error");
                }
                int end = at + part.remaining();
                if (end > cached.length) {
                    cached = Arrays.copyOf(cached, end);
                }
                for (int sector = at / SECTOR_BYTES; sector < Math.ceilDiv(end, SECTOR_BYTES); sector++) {
                    older.computeIfAbsent(
                            sector, each -> Arrays.copyOfRange(cached, each * SECTOR_BYTES, (each + 1) * SECTOR_BYTES));
                }
                part.get(cached, at, end - at);
                dirty.set(at / SECTOR_BYTES, Math.ceilDiv(end, SECTOR_BYTES));
                at = end;
            }
        }

        @Override
        public void prepare(long position, int bytes) throws IOException {
            write(position, ByteBuffer.allocate(bytes));
        }

        @Override
        public void read(long position, ByteBuffer into) throws IOException {
            if (position + into.remaining() > cached.length) {
                throw new EOFException();
            }
            into.put(cached, (int) position, into.remaining());
        }

        /** Every other sector counts as cached, so that both ways of reading are taken. */
        @Override
        public boolean readIfCached(long position, ByteBuffer into) {
            if (position / SECTOR_BYTES % 2 == 1 || position + into.remaining() > cached.length) {
                return false;
            }
            into.put(into.position(), cached, (int) position, into.remaining());
            return true;
        }

        /** As on Linux, a failed sync marks the pages clean, and they can still be read. */
        @Override
        public void sync() throws IOException {
            if (failing) {
                dirty.clear();
                throw new IOException("Simulated sync error");
            }
            world.blockUntil(stall.thenRun(() -> {
                dirty.stream().forEach(this::persist);
                dirty.clear();
            }));
        }

        void persist(int sector) {
            older.remove(sector);
        }

        void revert() {
            older.forEach((sector, bytes) -> {
                int start = sector * SECTOR_BYTES;
                System.arraycopy(bytes, 0, cached, start, Math.min(SECTOR_BYTES, cached.length - start));
            });
            older.clear();
        }

        @Override
        public long size() {
            return cached.length;
        }

        @Override
        public void close() {}
    }

    @Override
    public byte @Nullable [] get(byte[] key) {
        return rows.get(key);
    }

    @Override
    public Cursor seek(byte[] from, byte[] to) {
        var rest = rows.subMap(from, to).entrySet().iterator();
        return new Cursor() {
            @Override
            public Map.@Nullable Entry<byte[], byte[]> next() {
                return rest.hasNext() ? rest.next() : null;
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public void commit(SortedMap<byte[], Optional<byte[]>> changes) throws IOException {
        requireRoom();
        changes.forEach((key, value) -> {
            byte[] before = value.isPresent() ? rows.put(key, value.get()) : rows.remove(key);
            rowBytes += value.map(now -> key.length + now.length).orElse(0)
                    - (before == null ? 0 : key.length + before.length);
        });
    }

    @Override
    public long sizeBytes() {
        return rowBytes;
    }

    @Override
    public long scrub(long place) {
        return 0;
    }

    @Override
    public long damageFound() {
        return 0;
    }

    @Override
    public void close() {}
}
