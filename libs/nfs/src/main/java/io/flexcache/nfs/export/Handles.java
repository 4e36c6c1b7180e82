package io.flexcache.nfs.export;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.InodeId;
import java.util.UUID;

/**
 * File handles: a version, the volume, a snapshot and an inode. Nothing in one comes from the node, so it holds at every
 * site and after every restart.
 */
public final class Handles {
    public static final int BYTES = 36;

    private static final int VERSION = 1;

    private final UUID volume;

    private final boolean snapshots;

    public Handles(UUID volume) {
        this(volume, false);
    }

    /** Without {@code snapshots}, a handle from a snapshot is stale. */
    public Handles(UUID volume, boolean snapshots) {
        this.volume = volume;
        this.snapshots = snapshots;
    }

    public void encode(XdrWriter out, InodeId inode) {
        out.int32(BYTES).int32(VERSION).int64(volume.getMostSignificantBits()).int64(volume.getLeastSignificantBits());
        out.int64(inode.snapshot()).int64(inode.value());
    }

    public InodeId decode(XdrReader in, int maxBytes) {
        XdrReader handle = in.nested(maxBytes);
        Status.BADHANDLE.raiseIf(handle.remaining() != BYTES || handle.int32() != VERSION);
        Status.STALE.raiseIf(!new UUID(handle.int64(), handle.int64()).equals(volume));
        long snapshot = handle.int64();
        Status.STALE.raiseIf(snapshot != 0 && !snapshots);
        return new InodeId(handle.int64(), snapshot);
    }
}
