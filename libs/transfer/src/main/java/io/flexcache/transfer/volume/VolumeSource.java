package io.flexcache.transfer.volume;

import io.flexcache.admin.transfer.Batch;
import io.flexcache.admin.transfer.Item;
import io.flexcache.admin.transfer.Metadata;
import io.flexcache.admin.transfer.Source;
import io.flexcache.transfer.AclText;
import io.flexcache.transfer.Copy;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Walks a folder of a volume. It remembers each file that has several names. */
public final class VolumeSource implements Source {
    /** An inode that has begun, and the cookie or offset that it has reached. */
    private static final class Place {
        final Attributes inode;
        final Deque<FrozenTree.Child> children = new ArrayDeque<>();
        final Deque<Map.Entry<WindowsXattrs.StreamOf, InodeId>> streams = new ArrayDeque<>();
        long position;

        Place(Attributes inode) {
            this.inode = inode;
        }
    }

    private final FrozenTree tree;
    private final Runnable closed;
    private final Deque<Place> places = new ArrayDeque<>();
    private final Set<Long> shared = new HashSet<>();
    private @Nullable Attributes top;

    public VolumeSource(FrozenTree tree, String path, Runnable closed) {
        this.tree = tree;
        this.closed = closed;
        top = Copy.await(tree.folder(VolumePath.parse(path)));
    }

    @Override
    public Batch next() {
        return Batch.gather(this::step);
    }

    private boolean step(List<Item> items) {
        Place place = places.peek();
        if (top != null) {
            begin(Bytes.EMPTY, top, items);
            top = null;
        } else if (place == null) {
            return false;
        } else if (!(place.inode.isDirectory() ? nextChild(place, items) : nextPiece(place, items))) {
            places.pop();
            items.add(new Item.End());
        }
        return true;
    }

    private void begin(Bytes name, Attributes inode, List<Item> items) {
        long id = inode.isDirectory() || inode.links() == 1 ? 0 : inode.id().value();
        if (id != 0 && !shared.add(id)) {
            items.add(new Item.Link(name.toArray(), id));
        } else {
            items.add(new Item.Begin(name.toArray(), metadata(inode, WindowsXattrs.of(inode)), id));
            var place = new Place(inode);
            Place folder = inode.isDirectory() ? place : places.element();
            inode.windows()
                    .streams()
                    .forEach((stream, file) -> folder.streams.add(Map.entry(
                            new WindowsXattrs.StreamOf(inode.isDirectory() ? Bytes.EMPTY : name, stream), file)));
            places.push(place);
        }
    }

    private boolean nextChild(Place folder, List<Item> items) {
        Map.Entry<WindowsXattrs.StreamOf, InodeId> stream = folder.streams.poll();
        if (stream != null) {
            // It has no mode of its own, and as a file it must show no more than its base would.
            Attributes file =
                    Copy.await(tree.stream(stream.getValue())).edit().mode(0600).build();
            items.add(new Item.Begin(
                    stream.getKey()
                            .fileName(file.id(), name -> Copy.await(tree.has(folder.inode, name)))
                            .toArray(),
                    metadata(file, Optional.of(stream.getKey().xattr())),
                    0));
            places.push(new Place(file));
            return true;
        }
        if (folder.children.isEmpty()) {
            folder.children.addAll(Copy.await(tree.list(folder.inode, folder.position)));
        }
        FrozenTree.Child child = folder.children.poll();
        if (child != null) {
            folder.position = child.entry().cookie();
            begin(child.entry().name(), child.inode(), items);
        }
        return child != null;
    }

    private boolean nextPiece(Place file, List<Item> items) {
        if (file.inode.type() != FileType.FILE || file.position >= file.inode.size()) {
            return false;
        }
        FrozenTree.Piece piece = Copy.await(tree.read(file.inode, file.position));
        if (piece.damaged()) {
            items.add(new Item.Loss(
                    "bytes %d to %d are damaged, and were left as a hole".formatted(file.position, piece.end())));
        } else if (piece.data().length > 0) {
            items.add(new Item.Data(file.position, piece.data()));
        }
        file.position = piece.end();
        return true;
    }

    @Override
    public void close() {
        closed.run();
    }

    private static Metadata metadata(Attributes inode, Optional<Metadata.Xattr> ofWindows) {
        return new Metadata(
                inode.type(),
                inode.mode(),
                inode.uid(),
                inode.gid(),
                inode.size(),
                inode.device(),
                inode.accessed(),
                inode.modified(),
                inode.target().toArray(),
                Stream.concat(
                                new TreeMap<>(inode.xattrs())
                                        .entrySet().stream()
                                                .map(xattr -> new Metadata.Xattr(
                                                        xattr.getKey().toArray(),
                                                        xattr.getValue().toArray())),
                                ofWindows.stream())
                        .toList(),
                AclText.of(inode.acl()),
                inode.created());
    }
}
