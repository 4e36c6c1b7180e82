package io.flexcache.cache.ahead;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Takes read delegations that nobody waits for, such as those that a broken link ended. Only the loop may call it. */
public final class Revalidation {
    /** The rest are revalidated when they are next used. */
    private static final int MAX_INODES = 32_768;

    private final OriginLink link;
    private final Delegations delegations;
    private final Deque<InodeId> lapsed = new ArrayDeque<>();

    public Revalidation(OriginLink link, Delegations delegations) {
        this.link = link;
        this.delegations = delegations;
    }

    /** Most recently used first. */
    public void lapsed(List<InodeId> inodes) {
        if (!inodes.isEmpty()) {
            lapsed.clear();
            inodes.stream().limit(MAX_INODES).forEach(lapsed::add);
        }
    }

    public void resume() {
        List<InodeId> batch = new ArrayList<>();
        while (link.isUp() && !link.hasStoppedAsking() && !lapsed.isEmpty() && batch.size() < Protocol.MAX_BATCH) {
            InodeId next = lapsed.remove();
            if (delegations.find(next) == null) {
                batch.add(next);
            }
        }
        if (!batch.isEmpty()) {
            Futures.always(acquireGently(batch), this::resume);
        }
    }

    /** The grants come in messages of their own, before the answer. */
    private CompletableFuture<?> acquireGently(List<InodeId> inodes) {
        return link.ask(
                Lane.CONTROL,
                Wire.CacheMessage.newBuilder()
                        .setAcquire(Wire.Acquire.newBuilder()
                                .setGentle(true)
                                .addAllInodes(
                                        inodes.stream().map(InodeId::value).toList())));
    }
}
