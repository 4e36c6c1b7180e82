package io.flexcache.cache.salvage;

import static java.util.Objects.requireNonNull;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.cache.flush.Flusher;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.sharing.LockDelegations;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Acts on revokes. Each step is a record of its own and the origin repeats a revoke until the cache has acted on all of
 * it, so a crash halfway loses nothing. Only the loop may call it.
 */
public final class Revocation {
    private final Store store;
    private final OriginLink link;
    private final Delegations delegations;
    private final Journal journal;
    private final Flusher flusher;
    private final Returns returns;
    private final LockDelegations locks;
    private final SetAside setAside;

    public Revocation(
            Store store,
            OriginLink link,
            Delegations delegations,
            Journal journal,
            Flusher flusher,
            Returns returns,
            LockDelegations locks,
            SetAside setAside) {
        this.store = store;
        this.link = link;
        this.delegations = delegations;
        this.journal = journal;
        this.flusher = flusher;
        this.returns = returns;
        this.locks = locks;
        this.setAside = setAside;
    }

    public void apply(Wire.Revoked revoked) {
        apply(revoked, Set.of());
    }

    /** The files that the origin may have {@code lost} are set aside even if they were flushed. */
    void apply(Wire.Revoked revoked, Set<InodeId> lost) {
        Set<InodeId> affected = new LinkedHashSet<>();
        Map<InodeId, List<Bytes>> paths = new HashMap<>();
        for (Wire.Revoked.Item item : revoked.getItemsList()) {
            var inode = new InodeId(item.getInode());
            locks.revoked(inode, item.getGeneration());
            Held held = delegations.find(inode);
            if (held == null || held.generation() != item.getGeneration()) {
                continue;
            }
            if (!held.isWrite()) {
                // The revoke crossed a downgrade, so the origin does not count this cache as a reader.
                returns.lapse(held);
            } else {
                returns.acknowledged(List.of(item.getApplied()));
                affected.add(inode);
                if (item.getHasPath() && store.tree().path(inode, Map.of()).isEmpty()) {
                    paths.put(
                            inode,
                            item.getPathList().stream().map(Inodes::decode).toList());
                }
            }
        }
        List<Journal.Dirty> doomed = doomed(affected);
        Set<InodeId> changed = new HashSet<>(lost);
        doomed.forEach(dirty -> dirty.steps().forEach(step -> changed.add(step.inode())));
        affected.addAll(changed);
        List<Held> holds = affected.stream()
                .map(delegations::writer)
                .filter(Objects::nonNull)
                .toList();
        for (Held held : holds) {
            store.tables().atomically(() -> {
                if (!held.isDiscarded() && changed.contains(held.inode())) {
                    setAside.begin(store.tree().get(held.inode()), store.tree().bestPath(held.inode(), paths));
                }
                delegations.discard(held);
            });
        }
        for (Journal.Dirty dirty : doomed.reversed()) {
            store.tables().atomically(() -> {
                flusher.remove(dirty);
                dirty.steps()
                        .forEach(step ->
                                delegations.rewind(requireNonNull(delegations.writer(step.inode())), step.previous()));
            });
        }
        holds.forEach(held -> returns.giveBack(held, false));
        link.send(
                Lane.CONTROL,
                Wire.CacheMessage.newBuilder().setRevokesHeard(revoked),
                store.tables().log().appended());
    }

    /** The changes to revoked inodes and all that depend on them, in order. */
    private List<Journal.Dirty> doomed(Set<InodeId> revoked) {
        Map<Long, Journal.Dirty> doomed = new LinkedHashMap<>();
        if (!revoked.isEmpty()) {
            for (Journal.Dirty dirty : journal.changes().values()) {
                if (dirty.steps().stream()
                        .anyMatch(step -> revoked.contains(step.inode()) || doomed.containsKey(step.previous()))) {
                    doomed.put(dirty.number(), dirty);
                }
            }
        }
        return List.copyOf(doomed.values());
    }
}
