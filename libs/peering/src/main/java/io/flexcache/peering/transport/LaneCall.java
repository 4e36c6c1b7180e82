package io.flexcache.peering.transport;

import com.google.protobuf.MessageLite;
import io.flexcache.peering.Traffic;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.logging.Logger;

/**
 * One lane's sending side. Serialising and compressing happen on a thread of the lane's own, in order, so that neither
 * the loop nor the other lane waits for them. A message is handed to gRPC only while that is ready for more.
 */
final class LaneCall<M extends MessageLite> {
    /** How much gRPC holds before it is no longer ready. */
    static final int READY_BYTES = 1 << 20;

    private final ExecutorService sender =
            Executors.newSingleThreadExecutor(Thread.ofVirtual().factory());
    private final Semaphore woken = new Semaphore(0);
    private final Traffic traffic;
    private final BooleanSupplier isReady;
    private final BiConsumer<M, Boolean> send;
    private volatile boolean ended;

    /** Set once a message was dropped, so that none follows the gap. Only the lane's thread uses it. */
    private boolean abandoned;

    /** {@code send} is told whether to compress. */
    LaneCall(Traffic traffic, BooleanSupplier isReady, BiConsumer<M, Boolean> send) {
        this.traffic = traffic;
        this.isReady = isReady;
        this.send = send;
    }

    void send(M message) {
        whenReady(() -> {
            traffic.sent().addAndGet(message.getSerializedSize());
            send.accept(message, Compressibility.isWorthIt(message));
        });
    }

    CompletableFuture<Void> drained(Executor loop) {
        var drained = new CompletableFuture<Void>();
        whenReady(() -> loop.execute(() -> drained.complete(null)));
        return drained;
    }

    /** Says that the call may be ready again. Any thread may call it. */
    void wake() {
        if (woken.availablePermits() == 0) {
            woken.release();
        }
    }

    private void whenReady(Runnable step) {
        if (!ended) {
            sender.execute(() -> {
                try {
                    if (awaitReady()) {
                        step.run();
                    }
                } catch (RuntimeException e) {
                    // The call has ended, and its listener hears why.
                    Logger.getLogger(LaneCall.class.getName()).fine(e::toString);
                }
            });
        }
    }

    private boolean awaitReady() {
        while (!abandoned && !isReady.getAsBoolean()) {
            if (ended) {
                abandoned = true;
            } else {
                woken.acquireUninterruptibly();
            }
        }
        return !abandoned;
    }

    /** Runs the step that ends the call, after as much of what was sent before as gRPC is ready for. */
    void end(Runnable last) {
        if (!ended) {
            ended = true;
            wake();
            sender.execute(last);
            sender.shutdown();
        }
    }
}
