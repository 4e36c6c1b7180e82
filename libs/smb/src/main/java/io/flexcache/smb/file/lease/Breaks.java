package io.flexcache.smb.file.lease;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.call.Clients;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.open.Open;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Takes caching away from a lease, in as many steps as it needs (MS-SMB2 sections 3.3.4.6 and 3.3.4.7). Only the server's loop may call it. */
final class Breaks {
    /** Windows' own, which is less than the time that a client gives a request. */
    static final Duration PATIENCE = Duration.ofSeconds(35);

    private final Loop loop;
    private final Clients clients;
    private final Consumer<Lease> shrunk;

    /** @param shrunk hears of a lease whose state has become less, before those who wait for it */
    Breaks(Loop loop, Clients clients, Consumer<Lease> shrunk) {
        this.loop = loop;
        this.clients = clients;
        this.shrunk = shrunk;
    }

    /** Completes once the lease has none of that caching, and no break under way. */
    CompletableFuture<Void> take(Lease lease, int caching) {
        if (!lease.has(caching)) {
            return Futures.done();
        }
        int left = Caching.valid(lease.state & ~caching) & (lease.isOplock() ? Caching.READ : Caching.ALL);
        Lease.Breaking breaking = lease.breaking;
        if (breaking != null) {
            breaking.allowed &= left;
            return breaking.over;
        }
        breaking = new Lease.Breaking();
        breaking.allowed = left;
        lease.breaking = breaking;
        lease.epoch++;
        offer(lease, breaking, left);
        return breaking.over;
    }

    private void offer(Lease lease, Lease.Breaking breaking, int state) {
        breaking.offered = state;
        if (send(lease, state) && lease.state != Caching.READ) {
            breaking.deadline = loop.after(PATIENCE, () -> end(lease, Caching.NONE));
        } else {
            end(lease, Caching.NONE);
        }
    }

    private boolean send(Lease lease, int state) {
        for (Open open : lease.opens) {
            Tree tree = open.tree();
            if (tree != null) {
                return lease.key == null
                        ? tree.breakOplock(Lease.oplockBreak(open, state))
                        : clients.breakLease(lease.key.clientGuid(), lease.leaseBreak(state));
            }
        }
        return false;
    }

    /** The client has come down to that state, which is within what it was offered. */
    void acknowledged(Lease lease, int state) {
        Lease.Breaking breaking = requireNonNull(lease.breaking);
        if ((state & ~breaking.allowed) == 0) {
            end(lease, state);
            return;
        }
        stopWaiting(breaking);
        lease.state = state;
        // Reads go last, in a step of their own, as on Windows.
        offer(lease, breaking, state == Caching.READ ? Caching.NONE : (state & breaking.allowed) | Caching.READ);
    }

    /** Sets the state, and ends any break. */
    void end(Lease lease, int state) {
        Lease.Breaking breaking = lease.breaking;
        lease.breaking = null;
        lease.state = state;
        shrunk.accept(lease);
        if (breaking != null) {
            stopWaiting(breaking);
            loop.execute(() -> breaking.over.complete(null));
        }
    }

    private static void stopWaiting(Lease.Breaking breaking) {
        if (breaking.deadline != null) {
            breaking.deadline.cancel();
        }
    }
}
