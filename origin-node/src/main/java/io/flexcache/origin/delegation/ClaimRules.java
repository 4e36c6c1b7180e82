package io.flexcache.origin.delegation;

import io.flexcache.origin.peer.WindowsSites;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import io.flexcache.volume.sharing.SiteClaims;
import io.flexcache.volume.sharing.Use;
import java.util.List;
import java.util.Optional;

/** Decides any site's opens and locks against those of the other sites. Its methods throw {@link NotYet} while a request must wait. Only the loop may call it. */
public final class ClaimRules {

    private final RecordedClaims claims;
    private final SilentHolders silent;
    private final SiteClaims own;
    private final WindowsSites windows;

    public ClaimRules(RecordedClaims claims, SilentHolders silent, SiteClaims own, WindowsSites windows) {
        this.own = own;
        this.windows = windows;
        this.claims = claims;
        this.silent = silent;
    }

    /**
     * An open that denies others must know of the opens in its way, so it recalls the readers who may have one.
     * A reclaimed lock recalls nobody, or two sites in grace could wait for each other.
     */
    public void require(Gate.Ticket ticket, InodeId file, Claim claim) {
        switch (claim) {
            case Claim.Open open -> ticket.need(file, accessFor(open));
            case Claim.Lock lock when lock.enforced() -> needLock(ticket, file, lock);
            case Claim.Lock _ -> {}
        }
        Optional<Claim> conflict = Claims.conflict(rivals(ticket.site(), file, claim), claim);
        if (conflict.isPresent()) {
            if (conflict.get().enforced()) {
                // Its client may only be keeping it under a lease, or have closed it just now.
                ticket.need(file, Access.HOLD);
            }
            throw new VolumeException(Failure.SHARE_DENIED);
        }
    }

    private Access accessFor(Claim.Open open) {
        if (open.deny() != 0 && !open.needsOnlyReading()) {
            return Access.HOLD;
        }
        return open.changes() && windows.any() ? Access.OPEN_TO_CHANGE : Access.LOOK;
    }

    /** Refuses uses that an enforced claim forbids. A cache has checked its own clients' claims. */
    public void requireUnopposed(PeerId site, List<Use> uses) {
        for (Use use : uses) {
            use.requireUnopposedBy(claims.foreignTo(site, use.file()));
        }
        if (site.equals(PeerId.ORIGIN)) {
            own.requireUnopposed(uses);
        }
    }

    /** The other sites' enforced claims on the file. */
    public List<Claim> enforcedAgainst(PeerId site, InodeId file) {
        return claims.foreignTo(site, file).stream().filter(Claim::enforced).toList();
    }

    /** Records the open that a cache's create asked for. */
    public void opened(PeerId site, Caller caller, Outcome outcome) {
        Claim.Open open = caller.terms().opens();
        if (open != null && outcome.created()) {
            claims.set(site, outcome.subject().id(), List.of(open));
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

    /** An enforced lock stops reads or writes, so it is also in the way of delegations of the data. */
    public static void needLock(Gate.Ticket ticket, InodeId file, Claim.Lock lock) {
        if (lock.enforced()) {
            ticket.need(file, lock.exclusive() ? Access.HOLD : Access.LOOK);
        }
        needLock(ticket, file, lock.exclusive());
    }

    private static void needLock(Gate.Ticket ticket, InodeId file, boolean exclusive) {
        if (exclusive) {
            ticket.need(file, Access.QUIET);
        }
        ticket.need(file, exclusive ? Access.EXCLUSIVE_LOCK : Access.SHARED_LOCK);
    }
}
