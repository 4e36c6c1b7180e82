package io.flexcache.cache.read;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.fetch.Copies;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Lane;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.data.Extents;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Seeks;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.concurrent.CompletableFuture;

/** Finds holes and data, with the origin's help where the copy lacks the range. Only the loop may call it. */
public final class Seeker {
    private static final int MAX_SEEK_ROUNDS = 8;

    private final Loop loop;
    private final Extents extents;
    private final OriginLink link;
    private final Delegations delegations;
    private final SiteClaims clients;
    private final Copies copies;

    public Seeker(
            Loop loop, Extents extents, OriginLink link, Delegations delegations, SiteClaims clients, Copies copies) {
        this.loop = loop;
        this.extents = extents;
        this.link = link;
        this.delegations = delegations;
        this.clients = clients;
        this.copies = copies;
    }

    public CompletableFuture<Long> seek(Caller caller, InodeId file, long offset, boolean hole) {
        return seek(caller, file, offset, offset, hole, MAX_SEEK_ROUNDS);
    }

    /** The origin's copy is the same as the cache's in every range that the cache lacks. */
    private CompletableFuture<Long> seek(
            Caller caller, InodeId id, long offset, long from, boolean hole, int roundsLeft) {
        return Attempts.patiently(loop, () -> {
            clients.requireUndelegated(id, caller.client(), false);
            Attributes file = copies.current(id);
            Seeks.requireWithin(caller, file, offset);
            Extents.Sought sought = extents.seek(id.value(), Math.min(from, file.size()), file.size(), hole);
            if (sought.unknownUntil() == sought.offset()) {
                return completedFuture(Seeks.answer(file, sought.offset(), hole));
            }
            if (roundsLeft == 0) {
                // It is always allowed to call all the rest data.
                return completedFuture(hole ? file.size() : sought.offset());
            }
            boolean clean = !delegations.isDirty(id);
            link.requireAskable();
            Wire.Seek.Builder request = Wire.Seek.newBuilder()
                    .setInode(id.value())
                    .setOffset(sought.offset())
                    .setHole(hole);
            return link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setSeek(request))
                    .thenCompose(answer -> {
                        long found = answer.orElseThrow(() -> new VolumeException(Failure.TRY_LATER))
                                .getPosition();
                        return (clean || found < sought.unknownUntil()) && found >= sought.offset()
                                ? completedFuture(Seeks.answer(file, found, hole))
                                : seek(caller, id, offset, sought.unknownUntil(), hole, roundsLeft - 1);
                    });
        });
    }
}
