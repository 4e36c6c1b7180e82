package io.flexcache.cache.prepopulate;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.cache.fetch.Copies;
import io.flexcache.cache.fetch.NameCopies;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Finds the files of a selection, each once. It follows no symbolic link. Only the loop may call it. */
final class Walk {
    /** Beyond this, a file with several names counts once for each. */
    private static final int MAX_LINKED = 131_072;

    private final Volume volume;
    private final Copies copies;
    private final NameCopies names;
    private final Selection selection;
    private final Steps steps;
    private final BiConsumer<Attributes, List<Bytes>> visitor;
    private final Set<InodeId> linked = new HashSet<>();
    private final SortedSet<String> missing = new TreeSet<>();

    /** The visitor gets files and folders with their paths, and may add steps. */
    Walk(
            Volume volume,
            Copies copies,
            NameCopies names,
            Selection selection,
            Steps steps,
            BiConsumer<Attributes, List<Bytes>> visitor) {
        this.volume = volume;
        this.copies = copies;
        this.names = names;
        this.selection = selection;
        this.steps = steps;
        this.visitor = visitor;
    }

    /** Finds every named path before it walks any, so that a slip is told at once. */
    CompletableFuture<Void> run() {
        steps.add(() -> CompletableFuture.allOf(
                        selection.named().stream().map(this::begin).toArray(CompletableFuture<?>[]::new))
                .thenRun(() -> {
                    if (!missing.isEmpty()) {
                        throw new Stop("PathNotFound", "The volume has no %s.".formatted(String.join(", ", missing)));
                    }
                }));
        return steps.run();
    }

    private CompletableFuture<Void> begin(List<Bytes> path) {
        CompletableFuture<InodeId> found = completedFuture(InodeId.ROOT);
        for (Bytes name : path) {
            found = found.thenCompose(folder -> steps.insist(() -> volume.lookup(Caller.ROOT, folder, name)))
                    .thenApply(Attributes::id);
        }
        return found.thenAccept(inode -> {
                    if (selection.startsAt(path)) {
                        steps.add(() -> visit(inode, path));
                    }
                })
                .exceptionallyCompose(thrown -> {
                    if (VolumeException.failureOf(thrown) == Failure.IO) {
                        return CompletableFuture.failedFuture(thrown);
                    }
                    missing.add(FileTree.describe(path));
                    return Futures.done();
                });
    }

    private CompletableFuture<Void> visit(InodeId id, List<Bytes> path) {
        return steps.insist(() -> completedFuture(copies.current(id))).thenAccept(inode -> {
            if (inode.isDirectory()) {
                steps.add(() -> list(id, path, 0));
                visitor.accept(inode, path);
            } else if (inode.type() == FileType.FILE
                    && (inode.links() == 1 || linked.size() == MAX_LINKED || linked.add(id))) {
                visitor.accept(inode, path);
            }
        });
    }

    private CompletableFuture<Void> list(InodeId folder, List<Bytes> path, long afterCookie) {
        return steps.insist(() -> names.list(Caller.ROOT, folder, afterCookie, Volume.MAX_LISTING_ENTRIES)
                        .thenApply(page -> page.orElseThrow(() -> new VolumeException(Failure.TRY_LATER))))
                .thenAccept(page -> {
                    if (!page.last()) {
                        steps.add(() ->
                                list(folder, path, page.entries().getLast().cookie()));
                    }
                    for (Entry entry : page.entries().reversed()) {
                        List<Bytes> below = Stream.concat(path.stream(), Stream.of(entry.name()))
                                .toList();
                        if (selection.enters(below, entry.type())) {
                            steps.add(() -> visit(entry.inode(), below));
                        }
                    }
                });
    }
}
