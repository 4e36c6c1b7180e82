package io.flexcache.transfer.volume;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.admin.transfer.Batch;
import io.flexcache.admin.transfer.Item;
import io.flexcache.admin.transfer.Metadata;
import io.flexcache.admin.transfer.Sink;
import io.flexcache.transfer.AclText;
import io.flexcache.transfer.Copy;
import io.flexcache.transfer.Trail;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mode;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Builds a tree in a volume, as its root user. Folders that exist are merged into. A batch's inodes are made side by
 * side, so that they share the disk's syncs. It remembers each file that has several names.
 */
public final class VolumeSink implements Sink {
    /** How often a change waits its five seconds for a cache that holds what it needs. */
    private static final int TRIES = 12;

    private static final Bytes RESERVED = Bytes.of(".snapshot");
    private static final Bytes INSTEAD = Bytes.of(".snapshot.imported");

    /** An inode that has begun: its number once the steps so far are done, and what must be done before it ends. */
    private static final class Place {
        final Item.Begin begin;
        final List<CompletableFuture<?>> children = new ArrayList<>();
        final List<StreamFile> streams = new ArrayList<>();
        CompletableFuture<InodeId> inode;

        Place(Item.Begin begin, CompletableFuture<InodeId> inode) {
            this.begin = begin;
            this.inode = inode;
        }
    }

    private final Volume volume;
    private final boolean overwrite;
    private final InodeId top;
    private final Trail trail = new Trail();
    private final Deque<Place> places = new ArrayDeque<>();
    private final Map<Long, CompletableFuture<InodeId>> shared = new HashMap<>();
    private final List<CompletableFuture<?>> underWay = new ArrayList<>();
    private final Queue<String> losses = new ConcurrentLinkedQueue<>();
    private boolean insteadIsTaken;

    /** Makes the folder at the path if it is missing. With {@code overwrite}, a file replaces one of its name. */
    public VolumeSink(Volume volume, String path, boolean overwrite) {
        this.volume = volume;
        this.overwrite = overwrite;
        InodeId at = InodeId.ROOT;
        for (Bytes name : VolumePath.parse(path)) {
            at = Copy.await(explained(path, folder(Mutation.Create.of(at, name, FileType.DIRECTORY, 0755))));
        }
        top = at;
    }

    @Override
    public List<String> accept(Batch batch) {
        batch.items().forEach(this::start);
        var all = CompletableFuture.allOf(underWay.toArray(CompletableFuture<?>[]::new));
        underWay.clear();
        places.forEach(place -> place.children.clear());
        Copy.await(all);
        List<String> lost = List.copyOf(losses);
        losses.clear();
        return lost;
    }

    private void start(Item item) {
        Place place = places.peek();
        if (place == null && !(item instanceof Item.Begin)) {
            throw new UserError("the items are not a walk of a tree");
        }
        switch (item) {
            case Item.Begin begin -> {
                trail.enter(begin.name());
                Bytes name = nameFor(begin.name());
                if (place != null) {
                    WindowsXattrs.streamOf(begin.metadata())
                            .ifPresent(stream -> place.streams.add(new StreamFile(name, stream)));
                }
                places.push(new Place(
                        begin,
                        place == null
                                ? completedFuture(top)
                                : then(place, folder -> create(folder, name, begin.metadata()))));
            }
            case Item.Data data ->
                requireNonNull(place).inode = then(
                        place,
                        file -> volume.writeUnstable(Caller.ROOT, write(file, data))
                                .thenApply(_ -> file)
                                .exceptionallyCompose(thrown -> is(Failure.TRY_LATER, thrown)
                                        ? mutate(write(file, data))
                                        : failedFuture(thrown)));
            case Item.Link link -> {
                trail.enter(link.name());
                CompletableFuture<InodeId> first =
                        shared.getOrDefault(link.shared(), failedFuture(new VolumeException(Failure.INVALID)));
                Bytes name = nameFor(link.name());
                requireNonNull(place)
                        .children
                        .add(then(
                                place,
                                folder -> first.thenCompose(
                                        file -> replacing(folder, name, new Mutation.Link(file, folder, name)))));
                trail.leave();
            }
            case Item.End _ -> end(places.pop());
            case Item.Loss _ -> {}
        }
    }

    /** Refusing a source with the name of the snapshots' folder would make a backup or a clone of it useless. */
    private Bytes nameFor(byte[] given) {
        var name = Bytes.of(given);
        if (places.size() != 1 || !top.equals(InodeId.ROOT) || !(name.equals(RESERVED) || name.equals(INSTEAD))) {
            return name;
        }
        if (insteadIsTaken) {
            throw new UserError("the source has both %s and %s; rename one".formatted(RESERVED, INSTEAD));
        }
        insteadIsTaken = true;
        if (name.equals(RESERVED)) {
            losses.add("/%s: that name is reserved, so it is now /%s".formatted(RESERVED, INSTEAD));
        }
        return INSTEAD;
    }

    private static Mutation.Write write(InodeId file, Item.Data data) {
        return new Mutation.Write(file, data.offset(), ByteBuffer.wrap(data.bytes()));
    }

    private CompletableFuture<InodeId> then(Place place, Function<InodeId, CompletableFuture<InodeId>> step) {
        // Not on the thread that completed the step before, whose stack a deep tree would fill.
        CompletableFuture<InodeId> next = explained(trail.toString(), place.inode.thenComposeAsync(step));
        underWay.add(next);
        return next;
    }

    private CompletableFuture<InodeId> create(InodeId folder, Bytes name, Metadata metadata) {
        var attributes = new NewAttributes(
                metadata.mode() & Mode.PERMISSIONS, metadata.uid(), metadata.gid(), null, null, null, List.of());
        var create = new Mutation.Create(
                folder,
                name,
                metadata.type(),
                attributes,
                Mutation.IfExists.FAIL,
                Bytes.EMPTY,
                Bytes.of(metadata.target()),
                metadata.device());
        return metadata.type() == FileType.DIRECTORY ? folder(create) : replacing(folder, name, create);
    }

    private CompletableFuture<InodeId> folder(Mutation.Create create) {
        return mutate(create)
                .exceptionallyCompose(thrown -> !is(Failure.EXISTS, thrown)
                        ? failedFuture(thrown)
                        : patiently(() -> volume.lookup(Caller.ROOT, create.directory(), create.name()), TRIES)
                                .thenCompose(found -> found.isDirectory()
                                        ? completedFuture(found.id())
                                        : failedFuture(new VolumeException(Failure.NOT_A_DIRECTORY))));
    }

    private CompletableFuture<InodeId> replacing(InodeId folder, Bytes name, Mutation naming) {
        return mutate(naming)
                .exceptionallyCompose(thrown -> overwrite && is(Failure.EXISTS, thrown)
                        ? mutate(new Mutation.Remove(folder, name, false)).thenCompose(_ -> mutate(naming))
                        : failedFuture(thrown));
    }

    /** The times come last, since all else changes them. That change is stable, and with it the file's data. */
    private void end(Place place) {
        Metadata metadata = place.begin.metadata();
        var children = CompletableFuture.allOf(place.children.toArray(CompletableFuture<?>[]::new));
        var attributes = new NewAttributes(
                        metadata.mode(),
                        metadata.uid(),
                        metadata.gid(),
                        metadata.type() == FileType.FILE ? metadata.size() : null,
                        new NewAttributes.Time.At(metadata.accessed()),
                        new NewAttributes.Time.At(metadata.modified()),
                        null)
                .with(new NewWindowsAttributes(metadata.created(), null, null, null, null));
        String path = trail.toString();
        for (StreamFile file : place.streams) {
            place.inode = then(
                    place,
                    folder -> children.thenCompose(_ -> patiently(() -> file.join(volume, folder), TRIES))
                            .handle((_, thrown) -> thrown == null
                                    || losses.add("%s/%s: it cannot become a stream again, and is left as a file"
                                            .formatted(path.equals("/") ? "" : path, file.name())))
                            .thenApply(_ -> folder));
        }
        for (Metadata.Xattr xattr : metadata.xattrs().stream()
                .filter(each -> !WindowsXattrs.isAttributes(each))
                .toList()) {
            place.inode = then(
                    place,
                    inode -> ifPossible(
                            inode,
                            path + ": the volume cannot hold the extended attribute " + Bytes.of(xattr.name()),
                            () -> new Mutation.SetXattr(
                                    inode, Bytes.of(xattr.name()), Bytes.of(xattr.value()), Mutation.IfExists.USE)));
        }
        place.inode = then(
                place, inode -> children.thenCompose(_ -> mutate(new Mutation.SetAttributes(inode, attributes, null))));
        if (!metadata.acl().isEmpty()) {
            place.inode = then(
                    place,
                    inode -> ifPossible(
                            inode,
                            path + ": " + AclText.XATTR + " is no access control list",
                            () -> new Mutation.SetAttributes(
                                    inode,
                                    new NewAttributes(
                                            null, null, null, null, null, null, AclText.parse(metadata.acl())),
                                    null)));
        }
        NewWindowsAttributes windows = WindowsXattrs.attributes(metadata);
        if (!windows.equals(NewWindowsAttributes.NONE)) {
            place.inode = then(
                    place, inode -> mutate(new Mutation.SetAttributes(inode, NewAttributes.NONE.with(windows), null)));
        }
        if (place.begin.shared() != 0) {
            shared.put(place.begin.shared(), place.inode);
        }
        Optional.ofNullable(places.peek()).ifPresent(parent -> parent.children.add(place.inode));
        trail.leave();
    }

    private CompletableFuture<InodeId> ifPossible(InodeId inode, String loss, Supplier<Mutation> change) {
        return Futures.done()
                .thenCompose(_ -> mutate(change.get()))
                .exceptionallyCompose(thrown ->
                        (is(Failure.XATTR_TOO_LARGE, thrown) || is(Failure.INVALID, thrown)) && losses.add(loss)
                                ? completedFuture(inode)
                                : failedFuture(thrown));
    }

    private CompletableFuture<InodeId> mutate(Mutation mutation) {
        return patiently(() -> volume.mutate(Caller.ROOT, mutation), TRIES)
                .thenApply(outcome -> outcome.subject().id());
    }

    private static <T> CompletableFuture<T> patiently(Supplier<CompletableFuture<T>> request, int tries) {
        return request.get()
                .exceptionallyCompose(thrown -> tries > 1 && is(Failure.TRY_LATER, thrown)
                        ? patiently(request, tries - 1)
                        : failedFuture(thrown));
    }

    private static boolean is(Failure failure, Throwable thrown) {
        return VolumeException.failureOf(thrown) == failure;
    }

    private static <T> CompletableFuture<T> explained(String path, CompletableFuture<T> step) {
        return step.exceptionallyCompose(thrown -> failedFuture(
                Futures.cause(thrown) instanceof VolumeException refusal
                        ? new UserError("cannot write %s in the volume: %s".formatted(path, words(refusal)))
                        : thrown));
    }

    private static String words(VolumeException refusal) {
        return switch (refusal.failure()) {
            case EXISTS -> "it exists; give --overwrite to replace files";
            case NO_SPACE -> "the origin is full; grow it, or delete files or snapshots";
            case TRY_LATER -> "a cache holds it and does not answer; see flexcache delegations";
            case NOT_PERMITTED -> "the root's .snapshot is reserved";
            case IS_A_DIRECTORY -> "a folder has that name";
            case NOT_A_DIRECTORY -> "a file has that name";
            default ->
                String.valueOf(refusal.getMessage()).toLowerCase(Locale.ROOT).replace('_', ' ');
        };
    }

    @Override
    public void close() {}
}
