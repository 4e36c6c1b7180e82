package io.flexcache.e2e.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Waiting;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** A client that adds stable pieces to one file until it is stopped, through whatever happens to its server. */
public final class Writer implements AutoCloseable {
    private static final int PIECE_BYTES = 40_000;

    private final NfsClient client;
    private final FileHandle file;
    private final AtomicInteger acknowledged = new AtomicInteger();
    private final CompletableFuture<Void> writing;
    private volatile boolean stopped;

    public Writer(InetSocketAddress server, String name) {
        client = NfsClient.mount(server, NfsClient.Options.HARD);
        file = client.create(client.root(), name);
        writing = CompletableFuture.runAsync(
                () -> {
                    for (int piece = 0; !stopped; piece++) {
                        client.write(file, (long) piece * PIECE_BYTES, Pieces.of(piece, PIECE_BYTES));
                        acknowledged.incrementAndGet();
                        LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
                    }
                },
                Thread::startVirtualThread);
    }

    /** Returns once it has written some more, or throws what it has met. */
    public void goesOn() {
        int wanted = acknowledged.get() + 5;
        Waiting.until(
                Duration.ofMinutes(1),
                () -> acknowledged.get() >= wanted || writing.isDone(),
                () -> "the writer is stuck");
        writing.getNow(null);
    }

    public void stop() {
        stopped = true;
        writing.join();
    }

    /** Reads every acknowledged piece there, by the handle that it was given at first. */
    public void assertAllIsAt(InetSocketAddress server) {
        try (NfsClient reader = NfsClient.mount(server, NfsClient.Options.HARD)) {
            for (int piece = acknowledged.get() - 1; piece >= 0; piece--) {
                assertThat(Arrays.mismatch(
                                reader.read(file, (long) piece * PIECE_BYTES, PIECE_BYTES),
                                Pieces.of(piece, PIECE_BYTES)))
                        .as("piece %d", piece)
                        .isEqualTo(-1);
            }
        }
    }

    @Override
    public void close() {
        stopped = true;
        client.close();
    }
}
