package io.flexcache.cache.fetch;

import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Handover;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Takes the delegations that come with the origin's messages. Only the loop may call it. */
public final class Grants {

    private final Loop loop;
    private final Store store;
    private final Delegations delegations;
    private final Returns returns;
    private final Handover handover;
    private final StoredCopies stored;

    public Grants(
            Loop loop, Store store, Delegations delegations, Returns returns, Handover handover, StoredCopies stored) {
        this.loop = loop;
        this.store = store;
        this.delegations = delegations;
        this.returns = returns;
        this.handover = handover;
        this.stored = stored;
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
                    handover.refuse(inode.id(), grant.getGeneration());
                    continue;
                }
                Optional<Attributes> copy = store.tree().find(inode.id());
                if (copy.isEmpty() || copy.get().change() != inode.change()) {
                    copy.ifPresent(store.tree()::dropContent);
                    store.tree().put(inode);
                    stored.reset(inode);
                } else if (inode.accessed().isAfter(copy.get().accessed())) {
                    // A read sets the access time without a new change counter.
                    store.tree().put(inode);
                } else if (Inodes.isPosix(copy.get()) && !Inodes.isPosix(inode)) {
                    // The copy is from before the cache knew of Windows' attributes.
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
        unlinked.forEach(id -> loop.execute(() -> returns.reconsider(id)));
    }
}
