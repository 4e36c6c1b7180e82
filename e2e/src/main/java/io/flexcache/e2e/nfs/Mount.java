package io.flexcache.e2e.nfs;

import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes calls on one connection, from any number of threads, and asks again as a kernel's client would. */
final class Mount implements AutoCloseable {
    private static final Duration RETRY_PAUSE = Duration.ofMillis(100);

    private final Transport transport = new Transport("nfs-client");
    private final AtomicInteger xids =
            new AtomicInteger(ThreadLocalRandom.current().nextInt());
    private final InetSocketAddress server;
    private final NfsClient.Options options;
    private @Nullable CompletableFuture<Connection> connection;

    Mount(InetSocketAddress server, NfsClient.Options options) {
        this.server = server;
        this.options = options;
    }

    /** The results that follow an OK. JUKEBOX is tried again until the patience runs out. */
    XdrReader call(int program, int procedure, Consumer<XdrWriter> arguments) {
        long deadline = System.nanoTime() + options.patience().toNanos();
        while (true) {
            var header = new Connection.Header(
                    xids.incrementAndGet(), program, 3, procedure, Credential.of(options.uid(), options.gid()));
            XdrReader results = deliver(header, arguments, deadline);
            Status status = Status.ofCode(results.int32());
            if (status == Status.OK) {
                return results;
            }
            status.raiseIf(status != Status.DELAY || !pause(deadline));
        }
    }

    /** A call that is sent again keeps its xid, so that the server can tell. */
    private XdrReader deliver(Connection.Header header, Consumer<XdrWriter> arguments, long deadline) {
        while (true) {
            try {
                return connection()
                        .thenCompose(open -> open.call(header, arguments))
                        .orTimeout(options.patience().toNanos(), TimeUnit.NANOSECONDS)
                        .join();
            } catch (CompletionException failed) {
                Throwable cause = Futures.cause(failed);
                if (!options.hard() || !(cause instanceof IOException) || !pause(deadline)) {
                    throw new UncheckedIOException(
                            new IOException("The NFS server at " + server + " gave no answer: " + cause, cause));
                }
            }
        }
    }

    private synchronized CompletableFuture<Connection> connection() {
        if (connection == null
                || connection.isCompletedExceptionally()
                || (connection.isDone() && !connection.join().isOpen())) {
            connection = transport.dial(server, List.of());
        }
        return connection;
    }

    private static boolean pause(long deadline) {
        try {
            Thread.sleep(RETRY_PAUSE);
            return System.nanoTime() - deadline < 0;
        } catch (InterruptedException stop) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    @Override
    public void close() {
        transport.close();
    }
}
