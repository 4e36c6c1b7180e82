package io.flexcache.transfer.volume;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A volume's tree that does not change, such as a snapshot's. Any thread may call it. */
public interface FrozenTree {
    /** One name. */
    record Child(Entry entry, Attributes inode) {}

    /** A file's range up to {@code end}: its data, or none for a hole or for damage. */
    @SuppressWarnings("ArrayRecordComponent") // Pieces are never compared.
    record Piece(long end, byte[] data, boolean damaged) {}

    /** The folder at the end of these names, or a {@code UserError}. */
    CompletableFuture<Attributes> folder(List<Bytes> path);

    /** An inode that another lists as its stream. */
    CompletableFuture<Attributes> stream(InodeId id);

    CompletableFuture<Boolean> has(Attributes folder, Bytes name);

    /** The next few names, or none. */
    CompletableFuture<List<Child>> list(Attributes folder, long afterCookie);

    /** From an offset within the file on, with at most 1 MiB of data. */
    CompletableFuture<Piece> read(Attributes file, long offset);
}
