package io.flexcache.store.schema;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import org.jspecify.annotations.Nullable;

/**
 * An inode as this snapshot has it, and as those before it do, back to its previous version.
 *
 * @param shadow the negative number of the stream or directory with what the inode has lost since
 * @param was null if the inode did not exist
 */
public record Version(
        InodeId inode, long snapshot, long shadow, @Nullable Attributes was) {
    public InodeId shadowDirectory() {
        return new InodeId(shadow);
    }

    public boolean has(Extent extent) {
        return extent.stamp() < snapshot;
    }

    /** Cookies rise in the order of creation. */
    public boolean has(Entry entry) {
        return was != null && entry.cookie() <= was.lastCookie();
    }

    byte[] encode() {
        Encoder value = new Encoder().number(-shadow);
        if (was != null) {
            value.array(InodeCodec.encode(was));
        }
        return value.toArray();
    }

    static Version decode(InodeId inode, long snapshot, byte[] stored) {
        var value = new Decoder(stored);
        return new Version(
                inode, snapshot, -value.number(), value.hasMore() ? InodeCodec.decode(inode, value.array()) : null);
    }
}
