package io.flexcache.replication.talk;

import io.flexcache.replication.mirror.Monitors;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Either end of one call, as blocking messages both ways. It holds a few at most. One thread may send while another receives. */
public final class Pipe implements AutoCloseable {
    public static final Duration FOR_GOOD = Duration.ofDays(36_500);

    static final int WINDOW = 2;

    /** The gRPC call. */
    interface End {
        void send(byte[] message);

        boolean isReady();

        void request(int messages);

        /** With a reason if it is a refusal. */
        void close(@Nullable String why);
    }

    private final End end;
    private final Queue<byte[]> inbox = new ArrayDeque<>();
    private @Nullable String ended;

    Pipe(End end) {
        this.end = end;
    }

    synchronized void arrived(byte[] message) {
        inbox.add(message);
        notifyAll();
    }

    synchronized void wake() {
        notifyAll();
    }

    synchronized void ended(String why) {
        if (ended == null) {
            ended = why;
            notifyAll();
        }
    }

    public synchronized void send(byte[] message, Duration patience) throws IOException {
        await(end::isReady, patience);
        if (ended != null) {
            throw new IOException(ended);
        }
        end.send(message);
    }

    /** Throws with the other end's reason, if it has refused. */
    public synchronized byte[] receive(Duration patience) throws IOException {
        await(() -> !inbox.isEmpty(), patience);
        if (inbox.isEmpty()) {
            throw new IOException(ended);
        }
        end.request(1);
        return inbox.remove();
    }

    private void await(BooleanSupplier condition, Duration patience) throws IOException {
        if (!Monitors.await(this, () -> ended != null || condition.getAsBoolean(), patience)) {
            throw new IOException("it did not answer in %d s".formatted(patience.toSeconds()));
        }
    }

    synchronized void refuse(@Nullable String why) {
        if (ended == null) {
            ended("the call was closed");
            end.close(why);
        }
    }

    /** What the called end has sent still arrives. What the caller has sent may not. */
    @Override
    public void close() {
        refuse(null);
    }
}
