package io.flexcache.origin.change;

import io.flexcache.origin.delegation.Delegation;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.space.Credits;
import io.flexcache.peering.codec.Effects;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.tree.Occupancy;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Draft;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.loop.NotYet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Applies a write-back cache's changes. Each inode's delegation records the last one applied, in the same record as the
 * change, so a repeat is known and nothing is applied out of order. Only the loop may call it.
 */
public final class Flushes {
    private final Store store;
    private final Changes changes;
    private final Delegations delegations;
    private final Credits credits;

    public Flushes(Store store, Changes changes, Delegations delegations, Credits credits) {
        this.store = store;
        this.changes = changes;
        this.delegations = delegations;
        this.credits = credits;
    }

    /**
     * Says whether the origin now has the change, or throws {@link NotYet}. It has not when the change belongs to a
     * generation that was revoked or returned, or follows one that does. Where the cache has miscounted the bytes that a
     * file uses, {@code corrected} hears the right number.
     */
    public boolean apply(Peer peer, Wire.Change change, Consumer<Wire.Flushed.Used> corrected) {
        peer.flushed();
        List<InodeId> inodes = change.getStepsList().stream()
                .map(step -> new InodeId(step.getInode()))
                .toList();
        if (change.getStepsList().stream().anyMatch(step -> applied(peer, step) >= change.getNumber())) {
            return true;
        }
        if (!change.getStepsList().stream()
                        .allMatch(step -> applied(peer, step) == step.getPrevious() || isBirth(peer, step))
                || change.getStepsList().stream().allMatch(step -> isBirth(peer, step))) {
            return false;
        }
        List<Effect> effects = Effects.decode(change.getEffectsList(), null);
        if (!effects.stream()
                .allMatch(effect -> inodes.contains(effect.inode())
                        && (!(effect instanceof Effect.AddEntry add)
                                || inodes.contains(add.entry().inode())))) {
            throw new IllegalArgumentException("A change reaches past its delegations");
        }
        if (store.problem() != null) {
            throw new NotYet(store.healthy());
        }
        store.requireReadyFor(inodes);
        if (effects.getLast() instanceof Effect.WriteData write) {
            store.requireDiskFor(write.data().remaining());
        }
        List<Effect> counted = recounted(effects);
        List<Occupancy.Count> counts = new ArrayList<>();
        for (Effect effect : effects) {
            if (effect instanceof Effect.PutInode(Attributes file) && file.type() == FileType.FILE) {
                Optional<Occupancy.Count> count = count(file, effects.getLast(), change);
                if (count.isPresent()) {
                    counts.add(count.get());
                    counted = count.get().applyTo(counted);
                }
                count.filter(right -> right.usedBytes() != file.usedBytes())
                        .ifPresent(right -> corrected.accept(Wire.Flushed.Used.newBuilder()
                                .setInode(file.id().value())
                                .setChange(file.change())
                                .setBytes(right.usedBytes())
                                .build()));
            }
        }
        changes.apply(peer.id(), change, counted, () -> {
            counts.forEach(count -> count.reserve().run());
            change.getLostList()
                    .forEach(lost -> store.extents()
                            .markLost(
                                    inodes.getFirst().value(),
                                    lost.getStart(),
                                    lost.getEnd(),
                                    store.catalog().stamp()));
            for (InodeId inode : inodes) {
                Delegation writer = delegations.writer(inode);
                delegations.applied(
                        writer != null ? writer : delegations.add(peer, inode, Wire.Kind.WRITE, Delegations.BORN, true),
                        change.getNumber());
            }
            credits.spend(peer, change.getCost());
        });
        return true;
    }

    private Optional<Occupancy.Count> count(Attributes file, Effect last, Wire.Change change) {
        Wire.Range range = change.getAllocated();
        if (range.getStart() < 0 || range.getStart() > range.getEnd() || range.getEnd() > file.size()) {
            throw new IllegalArgumentException("A change allocates past its file");
        }
        Occupancy.Range allocated =
                change.hasAllocated() ? new Occupancy.Range(range.getStart(), range.getEnd()) : null;
        return store.tree()
                .find(file.id())
                .map(before -> store.occupancy().count(before, file.size(), last, allocated));
    }

    /** A cache's counts may include a name that came and went unsent. A revoke must not leave them so. */
    private List<Effect> recounted(List<Effect> effects) {
        return effects.stream()
                .map(effect ->
                        effect instanceof Effect.PutInode(Attributes inode) && inode.isDirectory() && inode.links() > 0
                                ? new Effect.PutInode(recounted(inode, effects))
                                : effect)
                .toList();
    }

    private Attributes recounted(Attributes directory, List<Effect> effects) {
        Attributes before = store.tree().find(directory.id()).orElse(directory);
        Draft counted = directory.edit().entries(before.entries()).links(before.links());
        for (Effect effect : effects) {
            if (effect instanceof Effect.AddEntry(InodeId id, Entry added) && id.equals(directory.id())) {
                counted.countName(added.type(), 1);
            } else if (effect instanceof Effect.RemoveEntry(InodeId id, Bytes name) && id.equals(directory.id())) {
                counted.countName(
                        store.directories().find(id, name).map(Entry::type).orElse(FileType.FILE), -1);
            }
        }
        return counted.build();
    }

    /** The last change applied under the step's delegation, or -1 when the cache does not hold that. */
    private long applied(Peer peer, Wire.Change.Step step) {
        Delegation writer = delegations.writer(new InodeId(step.getInode()));
        return writer != null && writer.peer().equals(peer) && writer.generation() == step.getGeneration()
                ? writer.applied()
                : -1;
    }

    private boolean isBirth(Peer peer, Wire.Change.Step step) {
        var inode = new InodeId(step.getInode());
        return step.getGeneration() == Delegations.BORN
                && step.getPrevious() == 0
                && peer.id().made(inode)
                && store.tree().find(inode).isEmpty();
    }
}
