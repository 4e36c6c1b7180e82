package io.flexcache.store.disk;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.volume.file.DurableFiles;
import io.flexcache.volume.file.Quarantine;
import io.flexcache.volume.file.Shortage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The index as two databases that share no file. Each commit goes to both; a read goes to the first that is sound. One
 * that fails is left out until it has been made anew from the other. Nothing is written before the first commit.
 */
public final class MirroredIndex implements Index {
    /** Each copy counts its commits in a row with this key, which no cursor gives. */
    public static final String COMMITS_KEY = "M";

    private static final Logger LOG = Logger.getLogger(MirroredIndex.class.getName());
    private static final String MISSING = "it is missing";

    /** So small an index is mended before the node serves. */
    private static final long QUICKLY_MENDED_BYTES = 64 << 20;

    private static final Duration MENDING_PAUSE = Duration.ofMinutes(1);

    private interface Step {
        void on(IndexCopy copy) throws IOException;
    }

    private final List<IndexCopy> copies;
    private final LastCommit lastCommit;
    private final ReentrantLock committing = new ReentrantLock();
    private final CountDownLatch closed = new CountDownLatch(1);
    private final AtomicLong damageFound = new AtomicLong();
    private @Nullable Thread mender;

    /** The last commit that was completed. A copy without it is not read. */
    private volatile long completed;

    private volatile boolean written;

    /** Opens the index of a data folder. It makes one only for a folder that {@code isNew}, and never repairs by itself what both copies lack. */
    public MirroredIndex(Path data, boolean isNew) throws IOException {
        copies = List.of(new IndexCopy(data.resolve("index")), new IndexCopy(data.resolve("index-copy")));
        lastCommit = new LastCommit(data.resolve("index-commit"));
        try {
            for (IndexCopy copy : copies) {
                look(copy);
            }
            long begun = lastCommit.read().map(LastCommit.Batch::number).orElse(0L);
            completed = sound().stream().mapToLong(IndexCopy::commits).max().orElse(0);
            for (IndexCopy copy : sound()) {
                if (copy.commits() < begun - 1 || (copy.commits() < completed && begun != completed)) {
                    copy.setFault("it lacks the latest changes");
                }
            }
            if (sound().isEmpty() && isNew && begun == 0) {
                create(data);
            } else if (sound().isEmpty()) {
                throw new IOException(
                        "neither copy of the index can be read (%s). Nothing was changed; restore the folder from a backup"
                                .formatted(copies.stream()
                                        .map(MirroredIndex::describe)
                                        .collect(Collectors.joining("; "))));
            }
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    private static void look(IndexCopy copy) throws IOException {
        if (Files.notExists(copy.folder())) {
            copy.setFault(MISSING);
            return;
        }
        try {
            copy.open(RocksIndex.Purpose.READING);
        } catch (IOException e) {
            if (Shortage.caused(e)) {
                throw e;
            }
            copy.setFault(String.valueOf(e.getMessage()));
        }
    }

    private void create(Path data) throws IOException {
        for (IndexCopy copy : copies) {
            Quarantine.of(data).take(copy.folder());
            copy.open(RocksIndex.Purpose.CREATING);
            copy.setFault(null);
        }
        DurableFiles.syncFolder(data);
    }

    private static String describe(IndexCopy copy) {
        return copy.folder().getFileName() + ": " + copy.fault();
    }

    private List<IndexCopy> sound() {
        return copies.stream().filter(IndexCopy::isSound).toList();
    }

    private boolean isCurrent(IndexCopy copy) {
        return copy.isSound() && copy.commits() >= completed;
    }

    private IndexCopy other(IndexCopy copy) {
        return copies.get(1 - copies.indexOf(copy));
    }

    private IndexCopy toRead() {
        return copies.get(isCurrent(copies.getFirst()) ? 0 : 1);
    }

    /** Gives the copy to go on with, or throws. */
    private IndexCopy insteadOf(IndexCopy copy, IOException failure) throws IOException {
        if (failure instanceof IndexCopy.Closed && isCurrent(other(copy))) {
            return other(copy);
        }
        leaveOut(copy, failure);
        return other(copy);
    }

    /** Throws the failure again if it is a shortage, or there is no other copy. */
    private synchronized void leaveOut(IndexCopy copy, IOException failure) throws IOException {
        if (Shortage.caused(failure) || !isCurrent(other(copy))) {
            throw failure;
        }
        if (copy.isSound()) {
            copy.setFault(String.valueOf(failure.getMessage()));
            if (written) {
                found(copy);
                mendInBackground();
            }
        }
    }

    private void found(IndexCopy copy) {
        damageFound.incrementAndGet();
        LOG.warning(() -> "One copy of the index is damaged, and is made anew from the other. " + describe(copy));
    }

    private <T extends @Nullable Object> T read(IndexCopy.Use<T> work) throws IOException {
        IndexCopy copy = toRead();
        try {
            return copy.use(work);
        } catch (IOException e) {
            return insteadOf(copy, e).use(work);
        }
    }

    @Override
    public byte @Nullable [] get(byte[] key) throws IOException {
        return this.<byte @Nullable []>read(database -> database.get(key));
    }

    @Override
    public long sizeBytes() throws IOException {
        return read(database -> database.property("live-sst-files-size"));
    }

    @Override
    public Cursor seek(byte[] from, byte[] to) {
        return new Rows(from, to);
    }

    /** Goes on in the other copy from the row at which one fails. */
    private final class Rows implements Cursor {
        private final byte[] from;
        private final byte[] to;
        private IndexCopy copy = toRead();
        private @Nullable Cursor open;
        private byte @Nullable [] last;

        Rows(byte[] from, byte[] to) {
            this.from = from;
            this.to = to;
        }

        @Override
        public Map.@Nullable Entry<byte[], byte[]> next() throws IOException {
            try {
                return advance();
            } catch (IOException e) {
                close();
                copy = insteadOf(copy, e);
                return advance();
            }
        }

        private Map.@Nullable Entry<byte[], byte[]> advance() throws IOException {
            if (open == null) {
                open = copy.borrow().seek(last == null ? from : Arrays.copyOf(last, last.length + 1), to);
            }
            Map.Entry<byte[], byte[]> row = open.next();
            last = row == null ? last : row.getKey();
            return row != null && Arrays.equals(last, IndexCopy.COMMITS) ? advance() : row;
        }

        @Override
        public void close() {
            if (open != null) {
                open.close();
                open = null;
                copy.release();
            }
        }
    }

    @Override
    public void commit(SortedMap<byte[], Optional<byte[]>> changes) throws IOException {
        committing.lock();
        try {
            catchUp();
            var batch = new LastCommit.Batch(latest() + 1, IndexCopy.batch(changes, latest() + 1));
            lastCommit.write(batch);
            onEach(copy -> copy.commit(batch.number(), batch.changes()));
            completed = batch.number();
            if (!written) {
                written = true;
                mendWhatTheStartFound();
            }
        } finally {
            committing.unlock();
        }
    }

    private long latest() {
        return sound().stream().mapToLong(IndexCopy::commits).max().orElseThrow();
    }

    /** Brings the sound copies to the same commit, which a crash or a failure may have kept from one. */
    private void catchUp() throws IOException {
        onEach(IndexCopy::makeWritable);
        long latest = latest();
        onEach(copy -> {
            if (copy.commits() < latest) {
                LastCommit.Batch missed = lastCommit
                        .read()
                        .filter(batch -> batch.number() == latest && copy.commits() == latest - 1)
                        .orElseThrow(() -> new IOException("it lacks the latest changes"));
                copy.commit(latest, missed.changes());
            }
        });
    }

    private void onEach(Step step) throws IOException {
        for (IndexCopy copy : copies) {
            try {
                if (copy.isSound()) {
                    step.on(copy);
                }
            } catch (IOException e) {
                leaveOut(copy, e);
            }
        }
    }

    private void mendWhatTheStartFound() throws IOException {
        // A folder of an earlier format has had no second copy.
        copies.stream()
                .filter(copy -> !copy.isSound() && !(completed == 1 && MISSING.equals(copy.fault())))
                .forEach(this::found);
        if (sizeBytes() > QUICKLY_MENDED_BYTES || !mend()) {
            mendInBackground();
        }
    }

    /** Says whether both copies are sound now. */
    private boolean mend() {
        for (IndexCopy copy : copies) {
            if (!copy.isSound()) {
                try {
                    new IndexMending(other(copy), copy, committing, () -> closed.getCount() == 0).run();
                    LOG.info("The index has two sound copies");
                } catch (IOException e) {
                    LOG.warning(
                            () -> "The index has one sound copy, and a second cannot be made now: " + e.getMessage());
                    return false;
                }
            }
        }
        return true;
    }

    private synchronized void mendInBackground() {
        if (mender == null && closed.getCount() > 0 && sound().size() < copies.size()) {
            mender = Thread.ofPlatform().daemon().name("index-mending").start(() -> {
                try {
                    awaitCommit();
                    while (!mend() && !closed.await(MENDING_PAUSE.toMillis(), TimeUnit.MILLISECONDS)) {
                        LOG.fine("Trying again to mend the index");
                    }
                } catch (InterruptedException _) {
                    Thread.currentThread().interrupt();
                } finally {
                    mended();
                }
            });
        }
    }

    /** The start may be mending within a commit, or a commit may have found the damage. */
    @SuppressWarnings("LockNotBeforeTry")
    private void awaitCommit() {
        committing.lock();
        committing.unlock();
    }

    private synchronized void mended() {
        mender = null;
        mendInBackground();
    }

    /** A place is a file's number; each copy's file of that number is read. */
    @Override
    public long scrub(long place) throws IOException {
        long next = Long.MAX_VALUE;
        for (IndexCopy copy : sound()) {
            next = Math.min(
                    next, requireNonNullElse(copy.use(RocksIndex::tables).higherKey(place), next));
        }
        long number = next;
        onEach(copy -> verify(copy, number));
        return number == Long.MAX_VALUE ? 0 : number;
    }

    private static void verify(IndexCopy copy, long number) throws IOException {
        Path table = copy.use(RocksIndex::tables).get(number);
        try {
            if (table != null) {
                RocksIndex.verify(table);
            }
        } catch (IOException e) {
            // RocksDB may have merged it into another since.
            if (copy.use(RocksIndex::tables).containsKey(number)) {
                throw e;
            }
        }
    }

    /** Reads both copies whole, and gives a line for each that is not sound. */
    public List<String> check() {
        List<String> problems = new ArrayList<>();
        try {
            long place = 0;
            do {
                place = scrub(place);
            } while (place != 0);
        } catch (IOException e) {
            problems.add("The index has no sound copy: " + e.getMessage());
        }
        String remedy = problems.isEmpty() ? ". The other copy is whole, and the next start makes this one anew" : "";
        copies.stream()
                .filter(copy -> !copy.isSound() && !(completed == 0 && MISSING.equals(copy.fault())))
                .forEach(copy -> problems.add(describe(copy) + remedy));
        return problems;
    }

    @Override
    public long damageFound() {
        return damageFound.get();
    }

    @Override
    public void close() {
        Thread running;
        synchronized (this) {
            closed.countDown();
            running = mender;
        }
        try {
            if (running != null) {
                running.join();
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        copies.forEach(IndexCopy::close);
    }
}
