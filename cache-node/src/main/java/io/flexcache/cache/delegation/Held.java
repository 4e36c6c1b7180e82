package io.flexcache.cache.delegation;

import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A delegation of one inode's data. Held, then recalling its clients, then draining, then gone. Only the loop may call it. */
public final class Held {
    final InodeId inode;
    final long generation;
    final boolean directory;
    List<Claim> foreign;

    /** When the origin was last asked which of those are still enforced. */
    long askedAt = Long.MIN_VALUE;

    boolean write;
    boolean coversLocks;
    long lastChange;
    boolean unlinked;
    /** A revoke took it, or took what its changes depend on; the copy must not be used again. */
    boolean discarded;

    boolean draining;
    long usedAt;
    /** Set once a read delegation is recalled: the origin may not wait for it past the lease of that moment. */
    @Nullable
    BooleanSupplier lastLease;

    Held(InodeId inode, long generation, boolean write, boolean directory, boolean coversLocks, List<Claim> foreign) {
        this.inode = inode;
        this.generation = generation;
        this.write = write;
        this.directory = directory;
        this.coversLocks = coversLocks;
        this.foreign = foreign;
    }

    public InodeId inode() {
        return inode;
    }

    public long generation() {
        return generation;
    }

    public boolean isWrite() {
        return write;
    }

    /** Whether the cache may change the inode. */
    public boolean isWritable() {
        return write && !draining && !discarded;
    }

    public boolean isDiscarded() {
        return discarded;
    }

    public boolean coversLocks() {
        return coversLocks;
    }

    /** Other sites' opens and locks when it was granted. They can only have become fewer. */
    public List<Claim> foreign() {
        return foreign;
    }

    /** The number of the last change made under it, or zero. */
    public long lastChange() {
        return lastChange;
    }

    public long usedAt() {
        return usedAt;
    }
}
