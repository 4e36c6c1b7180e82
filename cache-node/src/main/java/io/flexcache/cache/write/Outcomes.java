package io.flexcache.cache.write;

import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.eviction.Evictor;
import io.flexcache.cache.fetch.Grants;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Effect;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Brings the copies up to date with a change that the origin has made for this cache. Only the loop may call it. */
public final class Outcomes {

    private final Store store;
    private final Delegations delegations;
    private final StoredCopies stored;
    private final Evictor evictor;
    private final Grants grants;

    public Outcomes(Store store, Delegations delegations, StoredCopies stored, Evictor evictor, Grants grants) {
        this.store = store;
        this.delegations = delegations;
        this.stored = stored;
        this.evictor = evictor;
        this.grants = grants;
    }

    /** {@code copied} is what was asked for, unless that was a mutation. */
    void take(Wire.OriginMessage answer, Outcome outcome, List<Effect> effects, @Nullable Copy copied) {
        try {
            update(outcome, effects, copied);
        } catch (VolumeException diskFailed) {
            // The grants find the copy out of date, and drop it.
        }
        grants.accept(answer);
        learn(effects);
    }

    /** Applies what the origin did for this cache to those copies that were as the origin found them. */
    private void update(Outcome outcome, List<Effect> effects, @Nullable Copy copied) {
        for (InodeId id : effects.stream().map(Effect::inode).distinct().toList()) {
            Attributes before = outcome.before().get(id);
            boolean matches = before == null
                    || store.tree()
                            .find(id)
                            .filter(copy -> copy.change() == before.change())
                            .isPresent();
            if (!matches || store.tree().isBusy(id) || delegations.writer(id) != null) {
                continue;
            }
            if (copied != null) {
                applyWithoutData(
                        effects, copied.targetOffset(), copied.done(outcome).count());
            } else {
                update(
                        effects.stream()
                                .filter(effect -> effect.inode().equals(id))
                                .toList(),
                        before == null);
            }
        }
    }

    private void update(List<Effect> effects, boolean created) {
        int bytes = FileTree.dataBytes(effects);
        if (bytes == 0 || (evictor.hasRoomFor(bytes) && store.isReadyFor(List.of()) && store.problem() == null)) {
            stored.apply(effects, 0, created ? effects.getFirst().inode() : null);
            return;
        }
        var write = (Effect.WriteData) effects.getLast();
        applyWithoutData(effects.subList(0, effects.size() - 1), write.offset(), bytes);
    }

    /** Sets a file's attributes, and forgets the range that has changed. */
    private void applyWithoutData(List<Effect> effects, long start, long length) {
        store.tables().atomically(() -> {
            stored.apply(effects, 0, null);
            store.extents().drop(effects.getFirst().inode().value(), start, start + length);
        });
    }

    /** Keeps the names that the origin has just added, once the directories' grants are in. */
    private void learn(List<Effect> effects) {
        for (Effect effect : effects) {
            if (effect instanceof Effect.AddEntry(InodeId directory, Entry entry)
                    && !stored.isComplete(directory)
                    && !store.tree().isBusy(directory)
                    && !delegations.isDiscarded(directory)) {
                store.tables().atomically(() -> store.directories().add(directory, entry));
            }
        }
    }
}
