package io.flexcache.peering;

import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;

/** A site's number, never reused within a volume. Its inodes' numbers start with it, so sites need not agree on them. */
public record PeerId(long value) {
    /** The origin itself, and its own clients. */
    public static final PeerId ORIGIN = new PeerId(0);

    private static final int INODE_BITS = 40;

    public InodeId inode(long serial) {
        if (serial >>> INODE_BITS != 0) {
            throw new VolumeException(Failure.NO_SPACE, "This node has used all its inode numbers");
        }
        return new InodeId(value << INODE_BITS | serial);
    }

    public boolean made(InodeId inode) {
        return inode.value() >>> INODE_BITS == value;
    }
}
