package io.flexcache.origin.snapshot;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.origin.change.SnapshotFolderName;
import io.flexcache.origin.oversight.Oversight;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.Space;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import io.flexcache.volume.sharing.Sharing;
import io.flexcache.volume.windows.WindowsCalls;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The origin's volume with its snapshots, which are read-only and need no delegation. */
public final class SnapshotVolume implements Volume {
    private final Loop loop;
    private final Store store;
    private final Oversight oversight;
    private final Volume present;
    private final SnapshotFolder folder;

    public SnapshotVolume(Loop loop, Store store, Oversight oversight, Volume present) {
        this.loop = loop;
        this.store = store;
        this.oversight = oversight;
        this.present = present;
        folder = new SnapshotFolder(store);
    }

    private <T> CompletableFuture<T> past(Supplier<T> look) {
        return loop.submit(() -> store.visibility().settled(completedFuture(look.get())));
    }

    @Override
    public CompletableFuture<Attributes> attributes(InodeId inode) {
        return inode.isInSnapshot() ? past(() -> folder.attributes(inode)) : present.attributes(inode);
    }

    @Override
    public CompletableFuture<Attributes> lookup(Caller caller, InodeId directory, Bytes name) {
        if (directory.isInSnapshot()) {
            return past(() -> folder.resolve(caller, directory, name)).thenCompose(this::attributes);
        }
        CompletableFuture<Attributes> found = present.lookup(caller, directory, name);
        // A volume from before there were snapshots may have that name, and keeps it.
        return directory.equals(InodeId.ROOT) && name.equals(SnapshotFolderName.NAME)
                ? found.exceptionallyCompose(thrown -> VolumeException.failureOf(thrown) == Failure.NO_SUCH_NAME
                        ? attributes(SnapshotFolder.ID)
                        : failedFuture(thrown))
                : found;
    }

    @Override
    public CompletableFuture<Listing> list(Caller caller, InodeId directory, long afterCookie, int limit) {
        return directory.isInSnapshot()
                ? past(() -> {
                    Listing page =
                            folder.list(caller, directory, afterCookie, Math.clamp(limit, 1, MAX_LISTING_ENTRIES));
                    oversight.read(caller, page.directory());
                    return page;
                })
                : present.list(caller, directory, afterCookie, limit);
    }

    @Override
    public CompletableFuture<ReadResult> read(Caller caller, InodeId file, long offset, ByteBuffer into) {
        return file.isInSnapshot()
                ? loop.submit(() -> folder.read(caller, file, offset, into).thenApply(result -> {
                    oversight.read(caller, result.file());
                    return result;
                }))
                : present.read(caller, file, offset, into);
    }

    @Override
    public CompletableFuture<Long> seek(Caller caller, InodeId file, long offset, boolean hole) {
        return file.isInSnapshot()
                ? past(() -> folder.seek(caller, file, offset, hole))
                : present.seek(caller, file, offset, hole);
    }

    @Override
    public CompletableFuture<Outcome> mutate(Caller caller, Mutation mutation) {
        return touchesSnapshot(mutation) ? readOnly() : present.mutate(caller, mutation);
    }

    @Override
    public CompletableFuture<Outcome> writeUnstable(Caller caller, Mutation.Write write) {
        return touchesSnapshot(write) ? readOnly() : present.writeUnstable(caller, write);
    }

    @Override
    public CompletableFuture<Copy.Result> copy(Caller caller, Copy copy) {
        if (copy.source().equals(SnapshotFolder.ID)) {
            return failedFuture(new VolumeException(Failure.IS_A_DIRECTORY));
        }
        return copy.target().isInSnapshot() ? readOnly() : present.copy(caller, copy);
    }

    private static <T> CompletableFuture<T> readOnly() {
        return failedFuture(new VolumeException(Failure.READ_ONLY));
    }

    private static boolean touchesSnapshot(Mutation mutation) {
        return switch (mutation) {
            case Mutation.Create create -> create.directory().isInSnapshot();
            case Mutation.Link link ->
                link.directory().isInSnapshot() || link.inode().isInSnapshot();
            case Mutation.Remove remove -> remove.directory().isInSnapshot();
            case Mutation.Rename rename ->
                rename.fromDirectory().isInSnapshot() || rename.toDirectory().isInSnapshot();
            case Mutation.SetAttributes set -> set.inode().isInSnapshot();
            case Mutation.Write write -> write.inode().isInSnapshot();
            case Mutation.Allocate allocate -> allocate.inode().isInSnapshot();
            case Mutation.Deallocate deallocate -> deallocate.inode().isInSnapshot();
            case Mutation.SetXattr set -> set.inode().isInSnapshot();
        };
    }

    @Override
    public boolean hasSnapshots() {
        return true;
    }

    @Override
    public UUID volumeId() {
        return present.volumeId();
    }

    @Override
    public UUID nodeId() {
        return present.nodeId();
    }

    @Override
    public long writeVerifier() {
        return present.writeVerifier();
    }

    @Override
    public CompletableFuture<Void> commit() {
        return present.commit();
    }

    @Override
    public CompletableFuture<Space> space() {
        return present.space();
    }

    @Override
    public CompletableFuture<Optional<Standing>> quota(Subject subject) {
        return present.quota(subject);
    }

    @Override
    public Optional<WindowsCalls> windows() {
        return present.windows()
                .map(calls -> new SnapshotWindows(
                        calls, (caller, directory, name) -> past(() -> folder.find(caller, directory, name))));
    }

    @Override
    public Sharing sharing() {
        return present.sharing();
    }
}
