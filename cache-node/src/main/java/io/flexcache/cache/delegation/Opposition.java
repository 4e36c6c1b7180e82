package io.flexcache.cache.delegation;

import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.SiteClaims;
import io.flexcache.volume.sharing.Use;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Holds reads and changes to the enforced opens and locks of every site. Only the loop may call it. */
public final class Opposition {
    private final Loop loop;
    private final OriginLink link;
    private final SiteClaims clients;
    private final Delegations delegations;

    public Opposition(Loop loop, OriginLink link, SiteClaims clients, Delegations delegations) {
        this.loop = loop;
        this.link = link;
        this.clients = clients;
        this.delegations = delegations;
    }

    /** Whether any client of this cache has an enforced claim. */
    public boolean isPossibleHere() {
        return clients.hasEnforced();
    }

    /** For what the origin will decide, which knows of the other sites. */
    public void requireNoneHere(List<Use> uses) {
        clients.requireUnopposed(uses);
    }

    /**
     * For files that the cache has delegations of. Another site's claim may have been released since the grant, so it
     * throws {@link NotYet} until the origin has confirmed one to a question that is no older than the request.
     */
    public void requireNone(List<Use> uses, long cameAt) {
        requireNoneHere(uses);
        for (Use use : uses) {
            Held held = delegations.find(use.file());
            if (held != null && use.isOpposedBy(held.foreign)) {
                if (held.askedAt < cameAt) {
                    throw new NotYet(refresh(held));
                }
                use.requireUnopposedBy(held.foreign);
            }
        }
    }

    private CompletableFuture<Void> refresh(Held held) {
        link.requireAskable();
        long askedAt = loop.nanos();
        return link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setClaimsWanted(held.inode.value()))
                .thenAccept(answer -> answer.ifPresent(message -> {
                    held.askedAt = askedAt;
                    held.foreign = Stream.concat(
                                    held.foreign.stream().filter(claim -> !claim.enforced()),
                                    WireClaims.decode(message.getClaims().getClaimsList()).stream())
                            .toList();
                }));
    }
}
