package io.flexcache.volume.change;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import java.util.Optional;

/** The tree as a planner reads it. A method may throw to say that the node must first wait; planning starts afresh. */
public interface TreeView {
    /** Fails with {@code STALE} when there is no such inode. */
    Attributes inode(InodeId id);

    Optional<Entry> entry(InodeId directory, Bytes name);

    /** A number for a new inode. */
    InodeId allocate();

    /** The name, or else the oldest that differs from it only in case. A tree that has no such index goes by the name alone. */
    default Optional<Entry> entryIgnoringCase(InodeId directory, Bytes name) {
        return entry(directory, name);
    }
}
