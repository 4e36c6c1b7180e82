package io.flexcache.nfs.v4.state;

import static java.util.Objects.requireNonNull;

import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Tells a client when a lock that it waits for may be free (RFC 8881 section 20.11); left alone, Linux polls up to 30 s
 * apart. The lock may be released at any site, so the node is asked at intervals.
 */
public final class LockWaiters {
    private static final int CB_NOTIFY_LOCK = 13;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(10);
    private static final Duration LONGEST_PAUSE = Duration.ofMillis(250);

    private record Waiter(Client client, InodeId file, Claim.Lock lock) {}

    private final Site site;
    private final Map<Waiter, Long> deadlines = new HashMap<>();

    LockWaiters(Site site) {
        this.site = site;
    }

    public void add(Client client, InodeId file, Claim.Lock lock) {
        var waiter = new Waiter(client, file, lock);
        long deadline = System.nanoTime() + site.lease().multipliedBy(2).toNanos();
        if (client.usesSessions()
                && deadlines.size() < Limits.LOCK_WAITERS
                && deadlines.put(waiter, deadline) == null) {
            watch(waiter, FIRST_PAUSE);
        }
    }

    private void watch(Waiter waiter, Duration pause) {
        var _ = site.after(pause, () -> {
            var _ = site.ask(sharing -> sharing.test(waiter.file(), waiter.lock()))
                    .whenComplete((conflict, thrown) -> {
                        boolean free = thrown == null && conflict.isEmpty();
                        if (free
                                || waiter.client().ended
                                || System.nanoTime() - requireNonNull(deadlines.get(waiter)) > 0) {
                            deadlines.remove(waiter);
                            tell(waiter);
                        } else {
                            watch(waiter, Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE)));
                        }
                    });
        });
    }

    private void tell(Waiter waiter) {
        var _ = waiter.client()
                .callbackPath()
                .map(path -> path.send(CB_NOTIFY_LOCK, out -> {
                    site.handles().encode(out, waiter.file());
                    out.int64(waiter.client().id()).bytes(waiter.lock().owner().name());
                }));
    }
}
