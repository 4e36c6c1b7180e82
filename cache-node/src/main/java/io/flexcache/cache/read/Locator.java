package io.flexcache.cache.read;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.protobuf.ByteString;
import io.flexcache.cache.fetch.Copies;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Loop;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;

/** Finds a path to an inode. Only the loop may call it. */
public final class Locator {
    /** The inode may keep moving while its path is followed. */
    private static final int MAX_TRIES = 4;

    private final Loop loop;
    private final FileTree tree;
    private final OriginLink link;
    private final Copies copies;
    private final Lookups lookups;

    public Locator(Loop loop, FileTree tree, OriginLink link, Copies copies, Lookups lookups) {
        this.loop = loop;
        this.tree = tree;
        this.link = link;
        this.copies = copies;
        this.lookups = lookups;
    }

    public CompletableFuture<Optional<List<Bytes>>> path(InodeId inode) {
        return path(inode, MAX_TRIES);
    }

    /** Only current copies count. Where they lack a name, following the origin's path brings it in. */
    private CompletableFuture<Optional<List<Bytes>>> path(InodeId inode, int triesLeft) {
        return Attempts.patiently(loop, () -> {
            Optional<List<Bytes>> known = tree.checkedPath(inode, copies::current);
            if (known.isPresent() || triesLeft == 0 || copies.current(inode).links() == 0) {
                return completedFuture(known);
            }
            link.requireAskable();
            return link.ask(
                            Lane.CONTROL,
                            Wire.CacheMessage.newBuilder()
                                    .setLocate(nameless(inode).value()))
                    .thenCompose(answer ->
                            follow(answer.map(message -> message.getPath().getNamesList())
                                    .orElse(List.of())))
                    .thenCompose(_ -> path(inode, triesLeft - 1));
        });
    }

    /** The origin may not have heard of what lies beneath the highest inode whose name is lacking. */
    private InodeId nameless(InodeId inode) {
        var last = new AtomicReference<>(inode);
        var _ = tree.checkedPath(inode, last::set);
        return requireNonNull(last.get());
    }

    private CompletableFuture<?> follow(List<ByteString> names) {
        CompletableFuture<InodeId> at = completedFuture(InodeId.ROOT);
        for (ByteString name : names) {
            at = at.thenCompose(directory ->
                    lookups.lookup(Caller.ROOT, directory, Inodes.decode(name)).thenApply(Attributes::id));
        }
        return at.exceptionallyCompose(thrown -> VolumeException.failureOf(thrown) == Failure.TRY_LATER
                ? failedFuture(thrown)
                : completedFuture(InodeId.ROOT));
    }
}
