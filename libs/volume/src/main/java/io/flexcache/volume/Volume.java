package io.flexcache.volume;

import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import io.flexcache.volume.sharing.Sharing;
import io.flexcache.volume.windows.WindowsCalls;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/**
 * A file system by inode. Any thread may call it, and no call blocks. Futures fail with a {@link VolumeException} and
 * may complete on the node's own thread, so what follows them must not block either. A buffer that is handed in belongs
 * to the volume until the future completes.
 */
public interface Volume {
    int MAX_TRANSFER_BYTES = 1 << 20;
    int MAX_NAME_BYTES = 255;
    int MAX_LISTING_ENTRIES = 1024;

    /** The same at the origin and at every cache, for ever. */
    UUID volumeId();

    /** Differs among nodes, and outlives a node's restarts. */
    UUID nodeId();

    /** Changes whenever writes that were not stable may have been lost, so at each start. */
    long writeVerifier();

    CompletableFuture<Attributes> attributes(InodeId inode);

    /** Resolves one name; "." and ".." mean what they usually do. */
    CompletableFuture<Attributes> lookup(Caller caller, InodeId directory, Bytes name);

    /** Lists at most {@code limit} entries whose cookies are greater than {@code afterCookie}. */
    CompletableFuture<Listing> list(Caller caller, InodeId directory, long afterCookie, int limit);

    /** Reads into the buffer's remaining space, at most {@link #MAX_TRANSFER_BYTES}, and leaves its position be. */
    CompletableFuture<ReadResult> read(Caller caller, InodeId file, long offset, ByteBuffer into);

    /** Finds the first hole, or the first data, at or after the offset. The file's end counts as a hole. */
    CompletableFuture<Long> seek(Caller caller, InodeId file, long offset, boolean hole);

    /** Makes a change, and completes once it is stable, unless the caller's terms ask for less. */
    CompletableFuture<Outcome> mutate(Caller caller, Mutation mutation);

    /** Writes, and may complete before the data is stable. */
    CompletableFuture<Outcome> writeUnstable(Caller caller, Mutation.Write write);

    /** Copies a range whole or not at all, and completes once that is stable. The files may then share the data. */
    default CompletableFuture<Copy.Result> copy(Caller caller, Copy copy) {
        return CompletableFuture.completedFuture(Copy.Declined.ALWAYS);
    }

    /** Completes once every write that this node has answered is stable. */
    CompletableFuture<Void> commit();

    CompletableFuture<Space> space();

    /** How the subject stands with its quota, without what caches have yet to flush; nothing if it has no quota. */
    default CompletableFuture<Optional<Standing>> quota(Subject subject) {
        return CompletableFuture.completedFuture(Optional.empty());
    }

    /** Opens, locks and clients' delegations. */
    Sharing sharing();

    /** Nothing for a volume that knows neither these calls, nor {@link Terms}, nor enforced opens and mandatory locks. */
    default Optional<WindowsCalls> windows() {
        return Optional.empty();
    }

    /** Whether inodes of snapshots may be asked for. Only an origin has them. */
    default boolean hasSnapshots() {
        return false;
    }
}
