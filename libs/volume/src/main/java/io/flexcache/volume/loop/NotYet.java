package io.flexcache.volume.loop;

import java.util.concurrent.CompletableFuture;

/**
 * Thrown by an attempt that has changed nothing and must wait. The attempt is made again from its start when the future
 * completes, so all its checks and its change happen within one turn of the loop.
 */
public final class NotYet extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient CompletableFuture<?> until;

    public NotYet(CompletableFuture<?> until) {
        super(null, null, false, false);
        this.until = until;
    }

    public CompletableFuture<?> until() {
        return until;
    }
}
