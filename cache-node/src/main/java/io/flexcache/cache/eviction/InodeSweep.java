package io.flexcache.cache.eviction;

import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.List;

/** Evicts inodes that are not in use, to keep the index to a quarter of the cache. Only the loop may call it. */
public final class InodeSweep {
    private static final int INODES_PER_STEP = 1024;

    /** An inode that a client has just used is not worth evicting. */
    private static final Duration IN_USE = Duration.ofSeconds(10);

    private final Loop loop;
    private final Store store;
    private final Delegations delegations;
    private final Returns returns;
    private final StoredCopies copies;
    private InodeId sweptUpTo = new InodeId(0);

    public InodeSweep(Loop loop, Store store, Delegations delegations, Returns returns, StoredCopies copies) {
        this.loop = loop;
        this.store = store;
        this.delegations = delegations;
        this.returns = returns;
        this.copies = copies;
    }

    public void start() {
        loop.every(Duration.ofSeconds(1), this::sweep);
    }

    private void sweep() {
        if (store.room().indexAllowance() <= store.room().capacityBytes() / 4 || !store.isReadyFor(List.of())) {
            return;
        }
        List<Attributes> inodes = store.tree().after(sweptUpTo, INODES_PER_STEP);
        sweptUpTo = inodes.isEmpty() ? new InodeId(0) : inodes.getLast().id();
        for (Attributes inode : inodes) {
            Held held = delegations.find(inode.id());
            if (held != null && !held.isWrite() && loop.nanos() - held.usedAt() > IN_USE.toNanos()) {
                returns.giveBack(held, false);
            }
            if (delegations.find(inode.id()) == null) {
                copies.forget(inode.id());
            }
        }
        if (!inodes.isEmpty()) {
            Futures.always(store.tables().checkpoint(), this::sweep);
        }
    }
}
