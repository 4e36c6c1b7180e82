package io.flexcache.store.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/** One of the index's two folders, whose database may be closed and opened again under its readers. Any thread may call it. */
final class IndexCopy {
    /** The row that counts a copy's commits. */
    static final byte[] COMMITS = MirroredIndex.COMMITS_KEY.getBytes(StandardCharsets.US_ASCII);

    private static final Duration POLL = Duration.ofMillis(1);

    /** Work on an open database. */
    interface Use<T extends @Nullable Object> {
        T on(RocksIndex database) throws IOException;
    }

    private final Path folder;
    private final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
    private @Nullable RocksIndex database;
    private volatile boolean writable;
    private volatile long commits;
    private volatile @Nullable String fault;

    IndexCopy(Path folder) {
        this.folder = folder;
    }

    static byte[] batch(SortedMap<byte[], Optional<byte[]>> changes, long number) throws IOException {
        return RocksIndex.batch(
                changes,
                COMMITS,
                ByteBuffer.allocate(Long.BYTES).putLong(number).array());
    }

    /** If it cannot be opened for writing, as on a full disk, it is left open for reading. */
    void open(RocksIndex.Purpose purpose) throws IOException {
        lockOutReaders();
        try {
            close();
            try {
                database = new RocksIndex(folder, purpose);
            } catch (IOException e) {
                if (purpose == RocksIndex.Purpose.WRITING) {
                    open(RocksIndex.Purpose.READING);
                }
                throw e;
            }
            byte[] counted = database.get(COMMITS);
            commits = counted == null ? 0 : ByteBuffer.wrap(counted).getLong();
            writable = purpose != RocksIndex.Purpose.READING;
        } finally {
            lock.writeLock().unlock();
        }
    }

    /** It does not queue, since a backup reads for hours, and the readers behind a queued writer would wait as long. */
    private void lockOutReaders() {
        while (!lock.writeLock().tryLock()) {
            LockSupport.parkNanos(POLL.toNanos());
        }
    }

    void makeWritable() throws IOException {
        if (!writable) {
            open(RocksIndex.Purpose.WRITING);
        }
    }

    /** RocksDB takes no more writes after a failure, so one leaves it to be opened again. */
    void commit(long number, byte[] batch) throws IOException {
        writable = false;
        commits = use(open -> {
            open.commit(batch);
            return number;
        });
        writable = true;
    }

    <T extends @Nullable Object> T use(Use<T> work) throws IOException {
        RocksIndex open = borrow();
        try {
            return work.on(open);
        } finally {
            release();
        }
    }

    /** The database stays open until the same thread calls {@link #release}. */
    RocksIndex borrow() throws IOException {
        lock.readLock().lock();
        if (database == null) {
            release();
            throw new Closed(folder);
        }
        return database;
    }

    void release() {
        lock.readLock().unlock();
    }

    void close() {
        lockOutReaders();
        try {
            if (database != null) {
                database.close();
            }
            database = null;
            writable = false;
        } finally {
            lock.writeLock().unlock();
        }
    }

    Path folder() {
        return folder;
    }

    long commits() {
        return commits;
    }

    /** Why it is out of use, or null. */
    @Nullable
    String fault() {
        return fault;
    }

    void setFault(@Nullable String why) {
        fault = why;
    }

    boolean isSound() {
        return fault == null;
    }

    /** An attempt to open it has failed. That says nothing of its files. */
    static final class Closed extends IOException {
        private static final long serialVersionUID = 1;

        Closed(Path folder) {
            super(folder + " could not be opened again");
        }
    }
}
