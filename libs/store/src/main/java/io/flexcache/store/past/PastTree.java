package io.flexcache.store.past;

import io.flexcache.store.Store;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.Version;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.CaseFolding;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.WindowsAttributes;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The tree as one snapshot has it: of the present content and the shadows of later versions, what had been made by
 * then. The inodes that it gives carry the snapshot's id. Only the loop may call it.
 */
public final class PastTree {
    /** In place of a snapshot's id: the tree as it is, for a store that nobody changes. */
    public static final long PRESENT = Long.MAX_VALUE;

    private static final int MAX_SEEK_STEPS = 256;

    private final Store store;
    private final long snapshot;

    public PastTree(Store store, long snapshot) {
        this.store = store;
        this.snapshot = snapshot;
    }

    /** The tree that an inode of a snapshot is in. Fails with {@code STALE} when that snapshot is gone. */
    public static PastTree of(Store store, InodeId inode) {
        if (store.catalog().find(inode.snapshot()).isEmpty()) {
            throw new VolumeException(Failure.STALE);
        }
        return new PastTree(store, inode.snapshot());
    }

    /** As the tree had it then, even without a name. It does not carry the snapshot's id. */
    public Optional<Attributes> asItWas(InodeId id) {
        var inode = new InodeId(id.value());
        List<Version> versions = store.versions().from(inode, snapshot);
        return versions.isEmpty()
                ? store.tree().find(inode)
                : Optional.ofNullable(versions.getFirst().was());
    }

    public Optional<Attributes> find(InodeId id) {
        return asItWas(id)
                .filter(found -> found.links() > 0)
                .map(found -> found.edit()
                        .id(within(id))
                        .parent(within(found.parent()))
                        .windows(within(found.windows()))
                        .build());
    }

    /** Fails with {@code STALE} when it is not there. */
    public Attributes get(InodeId id) {
        return find(id).orElseThrow(() -> new VolumeException(Failure.STALE));
    }

    private InodeId within(InodeId id) {
        return new InodeId(id.value(), snapshot);
    }

    private WindowsAttributes within(WindowsAttributes windows) {
        var streams = new HashMap<>(windows.streams());
        streams.replaceAll((_, stream) -> within(stream));
        return windows.withStreams(streams);
    }

    private Entry within(Entry entry) {
        return new Entry(entry.name(), within(entry.inode()), entry.type(), entry.cookie());
    }

    /** The inode's own number, and its shadows'. */
    private Stream<Long> places(Attributes inode) {
        long number = inode.id().value();
        return Stream.concat(
                Stream.of(number),
                store.versions().from(new InodeId(number), snapshot).stream().map(Version::shadow));
    }

    public Optional<Entry> entry(Attributes directory, Bytes name) {
        return places(directory)
                .flatMap(place -> store.directories().find(new InodeId(place), name).stream())
                .filter(entry -> entry.cookie() <= directory.lastCookie())
                .findFirst()
                .map(this::within);
    }

    /** The name, or else the oldest that differs from it only in case. */
    public Optional<Entry> entryIgnoringCase(Attributes directory, Bytes name) {
        return entry(directory, name)
                .or(() -> places(directory)
                        .flatMap(place ->
                                store.directories().findOldest(new InodeId(place), CaseFolding.fold(name)).stream())
                        .filter(entry -> entry.cookie() <= directory.lastCookie())
                        .min(Comparator.comparingLong(Entry::cookie))
                        .map(this::within));
    }

    public List<Entry> list(Attributes directory, long afterCookie, int limit) {
        return places(directory)
                .flatMap(place -> store.directories().list(new InodeId(place), afterCookie, limit).stream())
                .filter(entry -> entry.cookie() <= directory.lastCookie())
                .sorted(Comparator.comparingLong(Entry::cookie))
                .limit(limit)
                .map(this::within)
                .toList();
    }

    /** In order and clipped to a range that is no longer than one transfer. */
    public List<Extent> extents(Attributes file, long start, long end) {
        return whole(file, start, end)
                .map(extent -> extent.clip(start, end))
                .sorted(Comparator.comparingLong(Extent::start))
                .toList();
    }

    /** The extent that holds a byte of the file, to its end. */
    public Extent at(Attributes file, long offset) {
        Stream<Extent> found = snapshot == PRESENT
                ? store.extents().list(file.id().value(), offset, file.size(), 1).stream()
                        .filter(extent -> extent.start() == offset)
                : whole(file, offset, offset + 1);
        return found.findFirst().orElseThrow(() -> new VolumeException(Failure.IO));
    }

    private Stream<Extent> whole(Attributes file, long start, long end) {
        if (snapshot == PRESENT) {
            return store.extents().list(file.id().value(), start, end).stream();
        }
        return places(file)
                .flatMap(place -> store.extents().stored(place, start, end, Integer.MAX_VALUE).stream())
                .filter(extent -> extent.stamp() < snapshot);
    }

    /** The first hole, or the first data, from an offset on. A long search gives up, and calls all the rest data. */
    public long seek(Attributes file, long from, boolean hole) {
        long offset = from;
        for (int step = 0; step < MAX_SEEK_STEPS && offset < file.size(); step++) {
            Extent extent = at(file, offset);
            if (extent.content() instanceof Extent.Hole == hole) {
                return offset;
            }
            offset = extent.end();
        }
        return hole ? file.size() : offset;
    }
}
