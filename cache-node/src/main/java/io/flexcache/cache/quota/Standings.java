package io.flexcache.cache.quota;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.QuotaAmounts;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.quota.Amount;
import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Asks the origin how a user or group stands with its quota, since only the origin counts. Only the loop may call it. */
public final class Standings {
    private final Loop loop;
    private final OriginLink link;

    public Standings(Loop loop, OriginLink link) {
        this.loop = loop;
        this.link = link;
    }

    /** An origin that is too old to say is taken to have no such quota. */
    public CompletableFuture<Optional<Standing>> of(Subject subject) {
        return Attempts.patiently(loop, () -> {
            link.requireAskable();
            if (!link.originKnows(Protocol.IDENTITIES).orElse(false)) {
                return completedFuture(Optional.empty());
            }
            var request = Wire.CacheMessage.newBuilder().setStandingWanted(QuotaAmounts.encode(subject, Amount.NONE));
            return link.ask(Lane.CONTROL, request)
                    .thenApply(answer -> Optional.of(answer.orElseThrow(() -> new VolumeException(Failure.TRY_LATER)))
                            .filter(Wire.OriginMessage::hasStanding)
                            .map(told -> QuotaAmounts.decode(told.getStanding())));
        });
    }
}
