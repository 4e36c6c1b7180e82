package io.flexcache.origin.quota;

import io.flexcache.origin.change.Changes;
import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.peering.PeerId;
import io.flexcache.store.Store;
import io.flexcache.store.tree.Directories;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.quota.Charges;
import io.flexcache.volume.quota.Subject;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/**
 * An inode records the top-level folder that it was made in, and may have been moved before that folder or its new one
 * had a quota. This corrects such inodes, going over all of them until it finds none. Only the loop may call it.
 */
final class TopFolders {
    private static final int MAX_PER_STEP = 256;

    /** After a pass that a cut-off cache held up. */
    private static final Duration RETRY = Duration.ofSeconds(10);

    private final Loop loop;
    private final Store store;
    private final Gate gate;
    private final Changes changes;
    private final Predicate<Subject> limited;
    private boolean running;
    private boolean again;
    private boolean heldUp;

    TopFolders(Loop loop, Store store, Gate gate, Changes changes, Predicate<Subject> limited) {
        this.loop = loop;
        this.store = store;
        this.gate = gate;
        this.changes = changes;
        this.limited = limited;
        if (store.tables().contains(OriginSchema.TOP_FOLDERS_DUE)) {
            correct();
        }
    }

    boolean isCorrecting() {
        return running;
    }

    void correct() {
        store.tables().add(OriginSchema.TOP_FOLDERS_DUE);
        again = true;
        if (!running) {
            running = true;
            loop.execute(this::nextPass);
        }
    }

    private void nextPass() {
        if (again) {
            again = false;
            heldUp = false;
            step(InodeId.ROOT);
        } else {
            running = false;
            store.tables().delete(OriginSchema.TOP_FOLDERS_DUE);
        }
    }

    private void step(InodeId after) {
        // Half way through a restore, folders need not lead to the root.
        List<Attributes> inodes = store.catalog().restoring().isPresent()
                ? List.of()
                : store.tree()
                        .after(after, Math.min(MAX_PER_STEP, store.geometry().rowsPerStep()));
        if (inodes.isEmpty()) {
            loop.after(heldUp ? RETRY : Duration.ZERO, this::nextPass);
            return;
        }
        Map<InodeId, InodeId> known = new HashMap<>();
        CompletableFuture<?>[] corrections =
                inodes.stream().filter(inode -> misplaced(inode, known).isPresent()).toList().stream()
                        .map(inode -> correct(inode.id()))
                        .toArray(CompletableFuture<?>[]::new);
        again |= corrections.length > 0;
        Futures.always(
                CompletableFuture.allOf(corrections).whenComplete((_, thrown) -> heldUp |= thrown != null),
                () -> loop.execute(() -> step(inodes.getLast().id())));
    }

    /** It is a change like any other, since a holder would flush the old value back. */
    private CompletableFuture<Void> correct(InodeId id) {
        return gate.run(PeerId.ORIGIN, Bytes.EMPTY, ticket -> {
            ticket.need(id, Access.CHANGE);
            store.requireReadyFor(List.of(id));
            store.tree()
                    .find(id)
                    .ifPresent(inode -> misplaced(inode, new HashMap<>())
                            .ifPresent(top -> changes.apply(
                                    List.of(new Effect.PutInode(inode.edit()
                                            .topFolder(top)
                                            .change(inode.change() + 1)
                                            .build())),
                                    () -> {})));
            return Futures.done();
        });
    }

    /** Where the inode really is, if that matters to a quota. */
    private Optional<InodeId> misplaced(Attributes inode, Map<InodeId, InodeId> known) {
        Attributes named =
                inode.windows().isStream() ? store.tree().find(inode.parent()).orElse(inode) : inode;
        Optional<InodeId> folder = named.isDirectory()
                ? Optional.of(named.id())
                : store.directories().link(named.id()).map(Directories.Link::directory);
        return folder.filter(_ -> inode.links() > 0)
                .map(start -> known.computeIfAbsent(start, this::top))
                .filter(top -> Charges.crosses(inode.topFolder(), top, limited));
    }

    /** An older cache's moves may arrive out of order and form a loop, which is in no top-level folder. */
    private InodeId top(InodeId folder) {
        Set<InodeId> passed = new HashSet<>();
        InodeId at = folder;
        for (InodeId above = parent(at); !above.equals(InodeId.ROOT); above = parent(at)) {
            if (!passed.add(at)) {
                return InodeId.ROOT;
            }
            at = above;
        }
        return at;
    }

    private InodeId parent(InodeId folder) {
        return store.tree().find(folder).map(Attributes::parent).orElse(InodeId.ROOT);
    }
}
