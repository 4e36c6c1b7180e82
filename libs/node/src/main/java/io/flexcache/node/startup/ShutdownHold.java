package io.flexcache.node.startup;

import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Quarkus answers a signal on a thread of its own, which takes the admin server down and then ends the process. This
 * holds that thread at its first step while the main thread stops the node. A {@code ShutdownEvent} comes too late for
 * that, when the server is closed already. Any thread may call it.
 */
@Singleton
public class ShutdownHold implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(ShutdownHold.class.getName());

    /** For closing the data folder. Durability never depends on that, so a disk that hangs is not waited for. */
    private static final Duration CLOSING = Duration.ofSeconds(5);

    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile @Nullable Duration stopTimeout;

    /** Until this is called, a signal ends a node that is still starting at once. */
    void holdFor(Duration stopTimeout) {
        this.stopTimeout = stopTimeout;
    }

    void hold(@Observes ShutdownDelayInitiatedEvent event) throws InterruptedException {
        Duration timeout = stopTimeout;
        if (timeout != null && !closed.await(timeout.plus(CLOSING).toNanos(), TimeUnit.NANOSECONDS)) {
            LOG.warning("The data folder did not close in time; the next start recovers it");
        }
    }

    /** Lets the process end. */
    @Override
    public void close() {
        closed.countDown();
    }
}
