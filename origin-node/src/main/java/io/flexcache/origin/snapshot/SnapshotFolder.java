package io.flexcache.origin.snapshot;

import io.flexcache.origin.damage.Damaged;
import io.flexcache.store.Store;
import io.flexcache.store.past.PastTree;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Names;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.Seeks;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.windows.WindowsCalls;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The hidden folder {@code .snapshot} of the volume's root, and the snapshots in it. Only the loop may call it. */
public final class SnapshotFolder {
    static final InodeId ID = new InodeId(InodeId.ROOT.value(), -1);

    private static final long RESERVED_COOKIES = 2;

    private final Store store;

    SnapshotFolder(Store store) {
        this.store = store;
    }

    Attributes attributes(InodeId inode) {
        if (inode.equals(ID)) {
            Instant changed = store.catalog().lastChange();
            int count = store.catalog().all().size();
            return Planner.root(changed)
                    .edit()
                    .id(ID)
                    .mode(0555)
                    .links(2 + count)
                    .entries(count)
                    .build();
        }
        Attributes found = PastTree.of(store, inode).get(inode);
        return inode.value() == InodeId.ROOT.value() ? found.edit().parent(ID).build() : found;
    }

    private Stream<Entry> snapshots() {
        return store.catalog().all().stream()
                .map(snapshot -> new Entry(
                        Bytes.of(snapshot.name()),
                        new InodeId(InodeId.ROOT.value(), snapshot.id()),
                        FileType.DIRECTORY,
                        RESERVED_COOKIES + snapshot.id()));
    }

    InodeId resolve(Caller caller, InodeId id, Bytes name) {
        Attributes directory = attributes(id);
        return Names.resolveDots(caller, directory, name)
                .or(() -> (id.equals(ID)
                                ? snapshots()
                                        .filter(entry -> entry.name().equals(name))
                                        .findFirst()
                                : PastTree.of(store, id).entry(directory, name))
                        .map(Entry::inode))
                .orElseThrow(() -> new VolumeException(Failure.NO_SUCH_NAME));
    }

    WindowsCalls.Named find(Caller caller, InodeId id, Bytes name) {
        Attributes directory = attributes(id);
        if (id.equals(ID) || Names.resolveDots(caller, directory, name).isPresent()) {
            InodeId found = resolve(caller, id, name);
            return new WindowsCalls.Named(name, attributes(found.isInSnapshot() ? found : id));
        }
        Entry entry = PastTree.of(store, id)
                .entryIgnoringCase(directory, name)
                .orElseThrow(() -> new VolumeException(Failure.NO_SUCH_NAME));
        return new WindowsCalls.Named(entry.name(), attributes(entry.inode()));
    }

    Listing list(Caller caller, InodeId id, long afterCookie, int limit) {
        Attributes directory = attributes(id);
        Permissions.requireList(caller, directory);
        List<Entry> entries = id.equals(ID)
                ? snapshots().filter(entry -> entry.cookie() > afterCookie).toList()
                : PastTree.of(store, id).list(directory, afterCookie, limit + 1);
        return Listing.of(directory, entries, limit, true, inode -> Optional.of(attributes(inode)));
    }

    CompletableFuture<ReadResult> read(Caller caller, InodeId id, long offset, ByteBuffer into) {
        Attributes file = attributes(id);
        Permissions.requireRead(caller, file);
        ReadResult result = ReadResult.of(file, offset, into);
        List<Extent> extents = PastTree.of(store, id).extents(file, offset, offset + result.count());
        return Damaged.readOrFail(store, extents, offset, into, result);
    }

    long seek(Caller caller, InodeId id, long offset, boolean hole) {
        Attributes file = attributes(id);
        Seeks.requireWithin(caller, file, offset);
        return Seeks.answer(file, PastTree.of(store, id).seek(file, offset, hole), hole);
    }
}
