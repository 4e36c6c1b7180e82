package io.flexcache.cache.sharing;

import io.flexcache.cache.delegation.OriginClaims;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.VolumeTerms;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * The enforced claims that the cache grants under a read delegation. They would lapse with the lease, so those that last are
 * told to the origin. Only the loop may call it.
 */
public final class Denials {
    private final OriginLink link;
    private final VolumeTerms terms;
    private final SiteClaims clients;
    private final OriginClaims claims;
    private Set<InodeId> young = new LinkedHashSet<>();
    private Set<InodeId> old = new LinkedHashSet<>();
    private boolean servesWindows;
    private boolean announced;

    public Denials(OriginLink link, VolumeTerms terms, SiteClaims clients, OriginClaims claims) {
        this.link = link;
        this.terms = terms;
        this.clients = clients;
        this.claims = claims;
    }

    public void serveWindows() {
        servesWindows = true;
        if (link.originKnows(Protocol.WINDOWS).orElse(false)) {
            link.tell(Wire.CacheMessage.newBuilder().setServesWindows(true));
        }
    }

    boolean servesWindows() {
        return servesWindows;
    }

    /** Whether another site may be denying changes without the origin's knowing. */
    boolean mayBeElsewhere() {
        return servesWindows || terms.announcesWriters();
    }

    void granted(InodeId file) {
        young.add(file);
    }

    /** Call it once a second. */
    void tick() {
        if (terms.announcesWriters() && !announced) {
            // Opens for writing from before any site served SMB.
            old.addAll(clients.all().keySet());
        }
        announced = terms.announcesWriters();
        old.stream().filter(file -> !clients.of(file).isEmpty()).forEach(claims::tell);
        old = young;
        young = new LinkedHashSet<>();
    }
}
