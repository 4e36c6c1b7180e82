package io.flexcache.store.table;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.store.disk.Index;
import io.flexcache.store.log.Echo;
import io.flexcache.store.log.Log;
import io.flexcache.store.log.Position;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.io.IOException;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Moves the rows that have changed from memory to the index. Only the loop may call it. */
public final class Checkpoints {

    private final Loop loop;
    private final Layers layers;
    private final Index index;
    private final Cell<Position> checkpoint;
    private final Log log;
    private final Echo echo;
    private @Nullable CompletableFuture<Void> underWay;
    private Position last = Position.START;
    private long writtenBefore;
    private long bodiesBefore;
    private long storedBytes;
    private boolean settling;

    Checkpoints(Loop loop, Layers layers, Index index, Cell<Position> checkpoint, Log log, Echo echo) {
        this.loop = loop;
        this.layers = layers;
        this.index = index;
        this.checkpoint = checkpoint;
        this.log = log;
        this.echo = echo;
    }

    static Position stored(Index index, Cell<Position> checkpoint) throws IOException {
        byte[] stored = index.get(checkpoint.key);
        return stored == null ? Position.START : checkpoint.codec.decode().apply(stored);
    }

    /** A node whose disk is full starts all the same, as one whose disk has failed. */
    void first() throws IOException {
        Position end = log.end();
        try {
            index.commit(freeze(end));
            layers.thaw();
            last = end;
            echo.settle(end.sequence());
        } catch (IOException e) {
            log.fail("Cannot write the index", e);
        }
        storedBytes = index.sizeBytes();
    }

    CompletableFuture<Void> take() {
        if (log.problem() != null) {
            return failedFuture(new VolumeException(Failure.IO, log.problem()));
        }
        if (underWay != null) {
            return underWay.thenCompose(_ -> take());
        }
        return last.equals(log.end()) ? Futures.done() : alone(() -> commit(log.syncTo(log.appended())));
    }

    /** Tries to end the log's failure: what was written is made durable, and a checkpoint takes what was not. */
    public void recover() {
        if (underWay == null && log.isRecoverable()) {
            Futures.detach(alone(() -> log.secure().thenCompose(_ -> {
                log.restart();
                Position end = log.end();
                return commit(Futures.done()).thenRun(() -> log.recovered(end));
            })));
        }
    }

    private CompletableFuture<Void> alone(Supplier<CompletableFuture<Void>> work) {
        var result = new CompletableFuture<Void>();
        underWay = result;
        Futures.when(
                work.get(),
                _ -> {
                    underWay = null;
                    result.complete(null);
                },
                thrown -> {
                    // The frozen changes stay in memory, and are part of the next attempt.
                    underWay = null;
                    log.fail("Cannot write the index", thrown);
                    result.completeExceptionally(new VolumeException(Failure.IO, String.valueOf(log.problem())));
                });
        return result;
    }

    private CompletableFuture<Void> commit(CompletableFuture<Void> logDurable) {
        Position end = log.end();
        var changes = freeze(end);
        return logDurable
                .thenCompose(_ -> loop.background(() -> {
                    index.commit(changes);
                    return index.sizeBytes();
                }))
                .thenAccept(size -> {
                    storedBytes = size;
                    last = end;
                    layers.thaw();
                    settleEcho();
                });
    }

    private SortedMap<byte[], Optional<byte[]>> freeze(Position end) {
        writtenBefore = log.writtenBytes();
        bodiesBefore = log.bodyBytes();
        layers.set(checkpoint.key, Optional.of(checkpoint.codec.encode().apply(end)));
        return layers.freeze();
    }

    /** Syncs the echo, and deletes what the index has of it. */
    public void settleEcho() {
        long checkpointed = last.sequence();
        if (!settling && !last.equals(Position.START) && echo.isUnsettled(checkpointed)) {
            settling = true;
            Futures.always(
                    loop.background(() -> {
                        echo.settle(checkpointed);
                        return true;
                    }),
                    () -> settling = false);
        }
    }

    public boolean isUnderWay() {
        return underWay != null;
    }

    /** Of the rows that have changed since the last one began. */
    public long rowBytes() {
        return layers.recentBytes();
    }

    /** Written since the last one began. */
    public long logBytes() {
        return log.writtenBytes() - writtenBefore;
    }

    /** The same, without files' data. */
    public long bodyBytes() {
        return log.bodyBytes() - bodiesBefore;
    }

    /** What one copy of the index takes on disk. */
    public long storedBytes() {
        return storedBytes;
    }

    /** What one copy of the index takes on disk, or will after the next checkpoint. */
    public long indexBytes() {
        return storedBytes + layers.heldBytes();
    }
}
