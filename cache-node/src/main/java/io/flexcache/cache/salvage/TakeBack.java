package io.flexcache.cache.salvage;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.sharing.LockDelegations;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Compares all that the cache has with an origin that was restored or promoted. A file that the origin may have lost is set
 * aside, dirty or not, since this may be its only copy. A delegation that still fits goes on, with its dirty data. Cut short,
 * it can begin again. Only the loop may call it.
 */
public final class TakeBack {
    private static final Duration POLL = Duration.ofMillis(10);

    private final Loop loop;
    private final Store store;
    private final Delegations delegations;
    private final Journal journal;
    private final SiteClaims clients;
    private final LockDelegations locks;
    private final Revocation revocation;
    private final SetAside setAside;

    public TakeBack(
            Loop loop,
            Store store,
            Delegations delegations,
            Journal journal,
            SiteClaims clients,
            LockDelegations locks,
            Revocation revocation,
            SetAside setAside) {
        this.loop = loop;
        this.store = store;
        this.delegations = delegations;
        this.journal = journal;
        this.clients = clients;
        this.locks = locks;
        this.revocation = revocation;
        this.setAside = setAside;
    }

    public CompletableFuture<Void> run(Function<Wire.Compare, CompletableFuture<Wire.Verdicts>> ask) {
        locks.forgetAll();
        return Attempts.untilDone(loop, new Pass(ask)::step);
    }

    private final class Pass {
        private final Function<Wire.Compare, CompletableFuture<Wire.Verdicts>> ask;
        /** For each dirty inode, the change before its first dirty one. Nothing is flushed meanwhile. */
        private final Map<InodeId, Long> flushed = new HashMap<>();
        /** They go at the end, since their folders still give the others their paths. */
        private final Wire.Revoked.Builder unfit = Wire.Revoked.newBuilder();

        /** Those of them whose content the origin lacks. */
        private final Set<InodeId> lost = new HashSet<>();

        private long indexedUpTo;
        private InodeId reached = new InodeId(0);

        Pass(Function<Wire.Compare, CompletableFuture<Wire.Verdicts>> ask) {
            this.ask = ask;
        }

        CompletableFuture<Void> step() {
            store.requireReadyFor(List.of());
            if (setAside.isMoving()) {
                throw new NotYet(loop.pause(POLL));
            }
            List<Attributes> inodes = store.tree().after(reached, Protocol.MAX_COMPARED);
            if (inodes.isEmpty()) {
                revocation.apply(unfit.build(), lost);
                return Futures.done();
            }
            for (Journal.Dirty dirty :
                    journal.changes().tailMap(indexedUpTo, false).values()) {
                dirty.steps().forEach(step -> flushed.putIfAbsent(step.inode(), step.previous()));
                indexedUpTo = dirty.number();
            }
            Wire.Compare.Builder compare = Wire.Compare.newBuilder();
            inodes.forEach(inode -> describe(inode).ifPresent(compare::addCopies));
            reached = inodes.getLast().id();
            throw new NotYet(ask.apply(compare.build()).thenAccept(this::follow));
        }

        /** A folder's copy needs no word: its counter differs now, so its next grant drops it. */
        private Optional<Wire.Compare.Copy> describe(Attributes inode) {
            Held writer = delegations.writer(inode.id());
            Wire.Compare.Copy.Builder copy =
                    Wire.Compare.Copy.newBuilder().setInode(inode.id().value()).setChange(inode.change());
            if (writer != null) {
                copy.setGeneration(writer.generation())
                        .setFlushed(flushed.getOrDefault(inode.id(), writer.lastChange()));
                return writer.isDiscarded() ? Optional.empty() : Optional.of(copy.build());
            }
            clients.recall(inode.id(), Bytes.EMPTY, true);
            return inode.type() == FileType.FILE ? Optional.of(copy.build()) : Optional.empty();
        }

        private void follow(Wire.Verdicts verdicts) {
            store.tables().atomically(() -> {
                for (Wire.Verdicts.Same same : verdicts.getSameList()) {
                    store.tree()
                            .find(new InodeId(same.getInode()))
                            .filter(copy -> copy.type() == FileType.FILE
                                    && !delegations.isDirty(copy.id())
                                    && (copy.change() - same.getChange()) % Attributes.CHANGE_EPOCH_STEP == 0)
                            .ifPresent(copy -> store.tree()
                                    .put(copy.edit().change(same.getChange()).build()));
                }
            });
            for (long number : verdicts.getUnfitList()) {
                var inode = new InodeId(number);
                Held writer = delegations.writer(inode);
                if (writer != null) {
                    unfit.addItemsBuilder().setInode(number).setGeneration(writer.generation());
                    lost.add(inode);
                } else if (!store.extents().list(number, 0, Long.MAX_VALUE, 1).isEmpty()) {
                    store.tree()
                            .find(inode)
                            .ifPresent(copy -> store.tables()
                                    .atomically(() ->
                                            setAside.begin(copy, store.tree().bestPath(inode, Map.of()))));
                }
            }
            verdicts.getSameList().forEach(same -> lost.remove(new InodeId(same.getInode())));
        }
    }
}
