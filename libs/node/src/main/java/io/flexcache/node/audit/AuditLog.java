package io.flexcache.node.audit;

import io.flexcache.admin.api.AuditOutput;
import io.flexcache.admin.text.ErrorLine;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Writes events in the order given. What cannot be written is counted, and the count becomes a line of its own, as
 * does a crash, which loses an unknown number. Any thread may call it, and none waits.
 */
public final class AuditLog implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(AuditLog.class.getName());
    private static final int MAX_QUEUED = 32_768;
    private static final long IDLE_MILLIS = 200;

    /** Batches are this far apart, so that the log's syncs do not crowd out the store's. */
    private static final long PAUSE_MILLIS = 20;

    private record Queued(AuditEvent event, AuditOutput output) {}

    private final AuditFiles files;
    private final BlockingQueue<Queued> queue = new LinkedBlockingQueue<>(MAX_QUEUED);
    private final AtomicLong lost = new AtomicLong();
    private final Thread writer = Thread.ofPlatform().name("audit").daemon().unstarted(this::run);
    private final AtomicBoolean started = new AtomicBoolean();
    private volatile boolean closed;
    private AuditOutput output = AuditOutput.FILE;
    private boolean failing;
    private final RunMarker marker;
    private final Instant startedAt = Instant.now();

    /** Where the last run's crash has yet to be marked. Its lines may have gone to either. */
    private final Set<AuditOutput> unmarked = EnumSet.noneOf(AuditOutput.class);

    /** Each file takes a 256th of the node's size, from 256 KiB to 64 MiB. None is made before the first event. */
    public AuditLog(Path data, long nodeBytes) {
        files = new AuditFiles(data, fileBytes(nodeBytes));
        marker = new RunMarker(data);
        if (marker.wasFound()) {
            unmarked.addAll(EnumSet.allOf(AuditOutput.class));
            if (files.exist()) {
                start();
            }
        }
    }

    private static long fileBytes(long nodeBytes) {
        return Math.clamp(nodeBytes / 256, 256 << 10, 64 << 20);
    }

    public void grow(long nodeBytes) {
        files.limitEachTo(fileBytes(nodeBytes));
    }

    public void write(AuditEvent event, AuditOutput to) {
        if (!queue.offer(new Queued(event, to))) {
            lost.incrementAndGet();
        }
        start();
    }

    private void start() {
        if (started.compareAndSet(false, true)) {
            writer.start();
        }
    }

    private void run() {
        try (files) {
            write(List.of());
            while (!closed || !queue.isEmpty()) {
                var batch = new ArrayList<Queued>();
                Optional.ofNullable(queue.poll(IDLE_MILLIS, TimeUnit.MILLISECONDS))
                        .ifPresent(batch::add);
                queue.drainTo(batch);
                write(batch);
                Thread.sleep(PAUSE_MILLIS);
            }
        } catch (IOException | InterruptedException e) {
            LOG.log(Level.SEVERE, "The audit log has stopped", e);
        }
    }

    private void write(List<Queued> batch) throws IOException {
        output = batch.isEmpty() ? output : batch.getLast().output;
        List<String> lines = new ArrayList<>();
        if (unmarked.contains(output) && (!batch.isEmpty() || (output == AuditOutput.FILE && files.exist()))) {
            lines.add("{\"time\":\"%s\",\"op\":\"lost\",\"cause\":\"crash\"}".formatted(startedAt));
        }
        batch.forEach(queued -> lines.add(queued.event.toLine()));
        long missed = lost.getAndSet(0);
        if (missed > 0) {
            lines.add("{\"time\":\"%s\",\"op\":\"lost\",\"events\":%s}".formatted(Instant.now(), missed));
        }
        try {
            if (output == AuditOutput.STDOUT) {
                lines.forEach(System.out::println);
            } else if (!lines.isEmpty()) {
                files.append(lines);
            }
            if (!lines.isEmpty()) {
                unmarked.remove(output);
            }
            failing = false;
        } catch (IOException e) {
            lost.addAndGet(missed + batch.size());
            if (!failing) {
                LOG.severe("Cannot write the audit log, so events are being lost: " + ErrorLine.cause(e));
            }
            failing = true;
            files.close();
        }
    }

    /** Returns once what was given has been written. */
    @Override
    public void close() {
        closed = true;
        try {
            writer.join();
            boolean crashIsMarked = unmarked.size() < AuditOutput.values().length;
            if (crashIsMarked && lost.get() == 0 && queue.isEmpty()) {
                marker.remove();
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }
}
