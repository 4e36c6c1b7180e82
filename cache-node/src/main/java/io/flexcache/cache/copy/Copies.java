package io.flexcache.cache.copy;

import io.flexcache.cache.Cache;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.data.Extent;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.loop.NotYet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Inodes: whether a copy may be used, and bringing it up to date. Only the loop may call it. */
public final class Copies {
    private final Cache cache;
    private final Store store;
    private final Delegations delegations;
    private final SharedRequests<Wire.Acquire> acquiring = new SharedRequests<>();

    public Copies(Cache cache) {
        this.cache = cache;
        store = cache.store();
        delegations = cache.delegations();
    }

    /** The copy, if it may be used without asking. */
    public Optional<Attributes> atHand(InodeId id) {
        // An origin that refuses this cache no longer honours its delegations.
        return (delegations.isCurrent(id) && !cache.link().isRefused())
                        || (cache.isServingStale() && !delegations.isDiscarded(id))
                ? store.tree().find(id)
                : Optional.empty();
    }

    /** The copy, or {@link NotYet}. */
    public Attributes current(InodeId id) {
        Attributes inode = atHand(id).orElseThrow(() -> new NotYet(acquire(Wire.Kind.READ, id)));
        delegations.used(id);
        return cache.clients().visible(inode);
    }

    /** Asks for a delegation of the data. The origin may give less, so the caller looks again. */
    public CompletableFuture<Void> acquire(Wire.Kind kind, InodeId id) {
        requireAskable(id);
        if (delegations.find(id) != null
                && !delegations.isCurrent(id)
                && kind == Wire.Kind.READ
                && !cache.link().lease().isValid()) {
            // It is the lease that is lacking, and the next renewal brings it.
            return cache.link().changed();
        }
        return acquiring.share(
                Wire.Acquire.newBuilder().setKind(kind).addInodes(id.value()).build(),
                request -> cache.link()
                        .ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setAcquire(invitingData(request, id)))
                        .thenAccept(answer -> answer.ifPresent(message -> {
                            accept(message);
                            if (message.hasData()) {
                                cache.fetcher().offered(message.getData());
                            }
                        })));
    }

    /** Data that comes with a grant waits for no WAN cap, so under one it is left to a fetch. */
    private Wire.Acquire invitingData(Wire.Acquire request, InodeId id) {
        return cache.settings().maxWanBytesPerSecond() > 0
                ? request
                : request.toBuilder()
                        .setCopyChange(
                                store.tree().find(id).map(Attributes::change).orElse(0L))
                        .build();
    }

    /** Throws {@link NotYet} unless an answer about the inode could be asked for and kept. */
    public void requireAskable(InodeId id) {
        if (delegations.isDiscarded(id)) {
            throw new NotYet(cache.returns().returned());
        }
        cache.link().requireAskable();
        if (cache.link().isConnected() && !cache.link().lease().isValid()) {
            // A long answer could not be used, and would keep the next renewal too late again.
            throw new NotYet(cache.link().changed());
        }
        if (!store.isReadyFor(List.of(id))) {
            throw new NotYet(store.progress());
        }
    }

    /** Takes a message's grants, and its corrections of the bytes used. A copy whose change counter differs loses its content. */
    public void accept(Wire.OriginMessage message) {
        List<InodeId> unlinked = new ArrayList<>();
        store.tables().atomically(() -> {
            for (Wire.Flushed.Used used : message.getFlushed().getUsedList()) {
                store.tree()
                        .find(new InodeId(used.getInode()))
                        .filter(copy -> copy.change() == used.getChange())
                        .ifPresent(copy -> store.tree()
                                .put(copy.edit().usedBytes(used.getBytes()).build()));
            }
            for (Wire.Grant grant : message.getGrantsList()) {
                Attributes inode = Inodes.decode(grant.getInode());
                if (delegations.writer(inode.id()) != null) {
                    cache.returns().refuse(inode.id(), grant.getGeneration());
                    continue;
                }
                Optional<Attributes> copy = store.tree().find(inode.id());
                if (copy.isEmpty() || copy.get().change() != inode.change()) {
                    copy.ifPresent(store.tree()::dropContent);
                    store.tree().put(inode);
                    cache.names().reset(inode);
                } else if (inode.accessed().isAfter(copy.get().accessed())) {
                    // A read sets the access time without a new change counter.
                    store.tree().put(inode);
                } else if (inode.usedBytes() != copy.get().usedBytes()) {
                    store.tree()
                            .put(copy.get().edit().usedBytes(inode.usedBytes()).build());
                }
                delegations.granted(grant, inode);
                if (inode.links() == 0) {
                    unlinked.add(inode.id());
                }
            }
        });
        // Those who waited for the grant get their turn first.
        unlinked.forEach(id -> cache.loop().execute(() -> cache.returns().reconsider(id)));
    }

    /** Applies what the origin did for this cache to those copies that were as the origin found them. */
    public void update(Outcome outcome, List<Effect> effects) {
        for (InodeId id : effects.stream().map(Effect::inode).distinct().toList()) {
            Attributes before = outcome.before().get(id);
            boolean matches = before == null
                    || store.tree()
                            .find(id)
                            .filter(copy -> copy.change() == before.change())
                            .isPresent();
            if (matches && !store.tree().isBusy(id) && delegations.writer(id) == null) {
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
        if (bytes == 0
                || (cache.evictor().hasRoomFor(bytes) && store.isReadyFor(List.of()) && store.problem() == null)) {
            apply(effects, 0, created ? effects.getFirst().inode() : null);
            return;
        }
        var write = (Effect.WriteData) effects.getLast();
        store.tables().atomically(() -> {
            apply(effects.subList(0, effects.size() - 1), 0, null);
            store.extents().drop(write.inode().value(), write.offset(), write.offset() + bytes);
        });
    }

    /** Gives the extents of the data written. */
    public List<Extent> apply(List<Effect> effects, long stamp, @Nullable InodeId created) {
        List<Extent> written = new ArrayList<>();
        store.tables().atomically(FileTree.dataBytes(effects), () -> {
            written.addAll(store.tree().apply(effects, stamp));
            if (created != null) {
                cache.names().reset(store.tree().get(created));
            }
        });
        return written;
    }

    /** The caller sees to it that no delegation is held. */
    public void forget(InodeId id) {
        store.tree()
                .find(id)
                .ifPresent(inode -> store.tables().atomically(() -> {
                    store.tree().delete(inode);
                    cache.names().forget(inode);
                }));
    }
}
