package io.flexcache.volume.change;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import java.nio.ByteBuffer;

/** One step of a planned change, which needs no further decision. */
public sealed interface Effect {
    /** The inode that the step changes. */
    InodeId inode();

    /** Creates or replaces an inode's attributes. A smaller size discards the data past it; a larger adds a hole. */
    record PutInode(Attributes attributes) implements Effect {
        @Override
        public InodeId inode() {
            return attributes.id();
        }
    }

    /** Adds a name that the directory does not have. */
    record AddEntry(InodeId inode, Entry entry) implements Effect {}

    record RemoveEntry(InodeId inode, Bytes name) implements Effect {}

    record WriteData(InodeId inode, long offset, ByteBuffer data) implements Effect {}

    /** Makes a hole of the bytes from {@code start} up to {@code end}, which lie within the file. */
    record PunchHole(InodeId inode, long start, long end) implements Effect {}
}
