package io.flexcache.nfs;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.volume.InodeId;
import java.util.UUID;

/**
 * File handles: a version, the volume, a snapshot and an inode. Nothing in one comes from the node, so it holds at every
 * site and after every restart.
 */
public final class Handles {
    public static final int BYTES = 36;

    private static final int VERSION = 1;
    private static final long LIVE = 0;

    private final UUID volume;

    public Handles(UUID volume) {
        this.volume = volume;
    }

    public void encode(XdrWriter out, InodeId inode) {
        out.int32(BYTES).int32(VERSION).int64(volume.getMostSignificantBits()).int64(volume.getLeastSignificantBits());
        out.int64(LIVE).int64(inode.value());
    }

    public InodeId decode(XdrReader in, int maxBytes) {
        XdrReader handle = in.nested(maxBytes);
        Status.BADHANDLE.raiseIf(handle.remaining() != BYTES || handle.int32() != VERSION);
        Status.STALE.raiseIf(!new UUID(handle.int64(), handle.int64()).equals(volume) || handle.int64() != LIVE);
        return new InodeId(handle.int64());
    }
}
