package io.flexcache.replication.mirror;

import io.flexcache.replication.step.Batches;
import io.flexcache.replication.step.Point;
import io.flexcache.volume.file.Shortage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.logging.Logger;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/** Applies committed entries on a thread of its own, so that no acknowledgement waits for the files. Any thread may call it. */
public final class Applier {
    private static final Logger LOG = Logger.getLogger(Applier.class.getName());
    private static final long MAX_QUEUED_BYTES = 48 << 20;
    private static final int MAX_QUEUED_BATCHES = 16_384;
    private static final long MARK_BYTES = 16 << 20;
    private static final Duration MARK_PERIOD = Duration.ofSeconds(5);
    private static final Duration RETRY = Duration.ofSeconds(1);

    private final Mirror mirror;
    private final Consumer<String> failed;
    private final Batches batches = new Batches();
    private final Queue<Batches.Batch> queue = new ArrayDeque<>();
    private long queuedBytes;
    private volatile Consumer<Batches.Batch> listener = _ -> {};
    private volatile @Nullable String shortage;

    /** {@code failed} hears why the files can take no more. */
    public Applier(Mirror mirror, Consumer<String> failed) {
        this.mirror = mirror;
        this.failed = failed;
    }

    public void start() {
        Thread.ofPlatform().daemon().name("replica-applier").start(this::run);
    }

    /** The listener hears of each batch once it is in the files. */
    public void onApplied(Consumer<Batches.Batch> listener) {
        this.listener = listener;
    }

    /** Takes each entry in turn, and blocks while too many wait. */
    public synchronized void add(Point entry, @Nullable ByteString data) {
        Monitors.await(this, () -> queuedBytes < MAX_QUEUED_BYTES && queue.size() < MAX_QUEUED_BATCHES);
        batches.add(entry, data).ifPresent(batch -> {
            queue.add(batch);
            queuedBytes += batch.steps().size();
            notifyAll();
        });
    }

    private synchronized Batches.Batch next() {
        Monitors.await(this, () -> !queue.isEmpty());
        Batches.Batch batch = queue.remove();
        queuedBytes -= batch.steps().size();
        notifyAll();
        return batch;
    }

    private void run() {
        long markedAt = System.nanoTime();
        try {
            while (true) {
                Batches.Batch batch = next();
                boolean due =
                        System.nanoTime() - markedAt > MARK_PERIOD.toNanos() || mirror.unmarkedBytes() > MARK_BYTES;
                apply(batch, due);
                markedAt = due ? System.nanoTime() : markedAt;
            }
        } catch (IOException | RuntimeException e) {
            failed.accept(String.valueOf(e.getMessage()));
        }
    }

    private void apply(Batches.Batch batch, boolean thenMark) throws IOException {
        while (true) {
            try {
                mirror.apply(batch);
                listener.accept(batch);
                if (thenMark) {
                    mirror.mark();
                }
                shortage = null;
                return;
            } catch (IOException e) {
                if (!Shortage.caused(e)) {
                    throw e;
                }
                if (shortage == null) {
                    LOG.severe("This replica cannot keep up until its disk takes writes: " + e.getMessage());
                }
                shortage = e.getMessage();
                Monitors.pause(RETRY);
            }
        }
    }

    /** What the disk lacks, while it takes no writes. */
    public Optional<String> shortage() {
        return Optional.ofNullable(shortage);
    }
}
