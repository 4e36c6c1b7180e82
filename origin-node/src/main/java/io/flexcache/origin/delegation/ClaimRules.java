package io.flexcache.origin.delegation;

import io.flexcache.peering.PeerId;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import java.util.List;

/** Decides any site's opens and locks against those of the other sites. Its methods throw {@link NotYet} while a request must wait. Only the loop may call it. */
public final class ClaimRules {

    private final RecordedClaims claims;
    private final SilentHolders silent;

    public ClaimRules(RecordedClaims claims, SilentHolders silent) {
        this.claims = claims;
        this.silent = silent;
    }

    /**
     * An open that denies others must know of every site's opens, so it recalls the readers, who hand theirs over.
     * A reclaimed lock recalls nobody, or two sites in grace could wait for each other.
     */
    public void require(Gate.Ticket ticket, InodeId file, Claim claim) {
        if (claim instanceof Claim.Open open) {
            ticket.need(file, open.deny() == 0 ? Access.LOOK : Access.HOLD);
        }
        if (Claims.conflict(rivals(ticket.site(), file, claim), claim).isPresent()) {
            throw new VolumeException(Failure.SHARE_DENIED);
        }
    }

    /** Records a cache's claim, unless another site's is in its way. */
    public void record(Gate.Ticket ticket, InodeId file, Claim claim) {
        require(ticket, file, claim);
        claims.set(ticket.site(), file, Claims.with(claims.of(ticket.site(), file), claim));
    }

    /** The other sites' claims on the file, once no silent client is in this one's way. */
    public List<Claim> rivals(PeerId site, InodeId file, Claim wanted) {
        silent.displace(site, file, wanted);
        return foreignTo(site, file);
    }

    public List<Claim> foreignTo(PeerId site, InodeId file) {
        return claims.foreignTo(site, file);
    }

    /** For a cache that asks for a lock delegation. */
    public void clearWayFor(Gate.Ticket ticket, InodeId file, Wire.Acquire acquire) {
        needLock(ticket, file, acquire.getKind() == Wire.Kind.EXCLUSIVE_LOCK);
        silent.displace(ticket.site(), file, acquire);
    }

    public static void needLock(Gate.Ticket ticket, InodeId file, boolean exclusive) {
        if (exclusive) {
            ticket.need(file, Access.QUIET);
        }
        ticket.need(file, exclusive ? Access.EXCLUSIVE_LOCK : Access.SHARED_LOCK);
    }
}
