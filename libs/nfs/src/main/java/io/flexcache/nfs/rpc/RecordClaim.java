package io.flexcache.nfs.rpc;

import io.netty.channel.EventLoop;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What one connection's record under way holds of the calls' memory, or waits for. It belongs to that connection's network thread. */
final class RecordClaim {
    /** How long a large record may take to arrive while others wait for its memory. */
    private static final int SECONDS = 5;

    /** The connection. */
    interface Holder {
        /** The memory is there. */
        void granted();

        /** Follows {@link #granted} if the record had to wait. */
        void resume();

        /** The record is overdue, and others wait for its memory. */
        void inTheWay();
    }

    private final CallMemory memory;
    private final EventLoop thread;
    private final Holder holder;
    private final CallMemory.Claimant claimant = this::grantedLater;
    private int bytes;
    private boolean waiting;
    private @Nullable Future<?> check;

    RecordClaim(CallMemory memory, EventLoop thread, Holder holder) {
        this.memory = memory;
        this.thread = thread;
        this.holder = holder;
    }

    boolean isWaiting() {
        return waiting;
    }

    /** Does nothing if the record has a claim already, or needs none. */
    void ask(int wanted) {
        if (bytes == 0 && wanted > 0) {
            bytes = wanted;
            waiting = !memory.claim(claimant, bytes);
            if (!waiting) {
                use();
            }
        }
    }

    private void grantedLater(int granted) {
        thread.execute(() -> {
            if (waiting) {
                waiting = false;
                use();
                holder.resume();
            } else {
                // The connection closed meanwhile.
                memory.hold(-granted);
            }
        });
    }

    private void use() {
        holder.granted();
        check = thread.scheduleWithFixedDelay(
                () -> {
                    if (memory.isAwaited()) {
                        holder.inTheWay();
                    }
                },
                SECONDS,
                SECONDS,
                TimeUnit.SECONDS);
    }

    /** For a record that is whole, or a connection that has closed. */
    void end() {
        if (check != null) {
            check.cancel(false);
            check = null;
        }
        if (waiting) {
            memory.withdraw(claimant, bytes);
        } else {
            memory.hold(-bytes);
        }
        bytes = 0;
        waiting = false;
    }
}
