package io.flexcache.origin.delegation;

import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.InodeId;

/**
 * One cache's delegation of one inode. A cache has at most one for the data, read or write, and one for the locks. Only
 * the loop may call it.
 */
public final class Delegation {
    private final Peer peer;
    private final InodeId inode;
    private final Wire.Kind kind;
    private final long generation;
    private final boolean coversLocks;
    long applied;
    long usedAt;
    boolean recalled;
    /** The holder's own forwarded changes that its copy may not show yet. */
    int unseen;

    Delegation(Peer peer, InodeId inode, Wire.Kind kind, long generation, boolean coversLocks) {
        this.peer = peer;
        this.inode = inode;
        this.kind = kind;
        this.generation = generation;
        this.coversLocks = coversLocks;
    }

    public Peer peer() {
        return peer;
    }

    public InodeId inode() {
        return inode;
    }

    public Wire.Kind kind() {
        return kind;
    }

    public long generation() {
        return generation;
    }

    public boolean coversLocks() {
        return coversLocks;
    }

    /** The number of the holder's last change that the origin has. */
    public long applied() {
        return applied;
    }

    /** When it was granted or last flushed, by the loop's clock. */
    public long usedAt() {
        return usedAt;
    }

    public boolean isLock() {
        return isLock(kind);
    }

    public static boolean isLock(Wire.Kind kind) {
        return kind == Wire.Kind.SHARED_LOCK || kind == Wire.Kind.EXCLUSIVE_LOCK;
    }

    /** Whether it must come back for the site to have that access. */
    boolean conflictsWith(PeerId site, Access access) {
        if (peer.id().equals(site)) {
            return kind == Wire.Kind.WRITE && (access == Access.PLAN || access == Access.CHANGE);
        }
        return switch (kind) {
            case READ ->
                access.excludesReaders()
                        || (access == Access.QUIET && coversLocks)
                        || (access == Access.OPEN_TO_CHANGE && peer.servesWindows());
            case WRITE -> access.isLock() ? coversLocks : access != Access.QUIET;
            case SHARED_LOCK -> access == Access.EXCLUSIVE_LOCK;
            case EXCLUSIVE_LOCK -> access.isLock();
            case UNRECOGNIZED -> true;
        };
    }

    /** Whether the site must wait for it. A read delegation stops counting when its lease lapses; no other does. */
    boolean blocks(PeerId site, Access access) {
        if (kind != Wire.Kind.READ) {
            return conflictsWith(site, access);
        }
        boolean behind = unseen > 0 && !access.isLock() && !peer.id().equals(site);
        return (behind || conflictsWith(site, access)) && peer.mayBeReading();
    }
}
