package io.flexcache.cache.write;

import static java.util.Objects.requireNonNull;

import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.flush.Flusher;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.VolumeTerms;
import io.flexcache.peering.Protocol;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.ArrayList;
import java.util.List;

/** Keeps a file that was made, closed and removed before any of it was sent from crossing the WAN. Only the loop may call it. */
public final class ShortLived {
    /** Bounds the record that removes a file. */
    private static final int MAX_DROPPED_CHANGES = 1024;

    private final OriginLink link;
    private final VolumeTerms terms;
    private final Delegations delegations;
    private final SiteClaims clients;
    private final Journal journal;
    private final Flusher flusher;
    private final StoredCopies stored;

    public ShortLived(
            OriginLink link,
            VolumeTerms terms,
            Delegations delegations,
            SiteClaims clients,
            Journal journal,
            Flusher flusher,
            StoredCopies stored) {
        this.link = link;
        this.terms = terms;
        this.delegations = delegations;
        this.clients = clients;
        this.journal = journal;
        this.flusher = flusher;
        this.stored = stored;
    }

    /** Gives those of a change's effects that the origin needs. Call it in the record that has applied them. */
    List<Effect> leaveOut(List<Effect> effects) {
        if (terms.auditsChanges()) {
            return effects;
        }
        for (Effect effect : effects) {
            if (effect instanceof Effect.PutInode(Attributes inode)
                    && inode.links() == 0
                    && !inode.windows().isStream()
                    && !clients.mayBeOpen(inode.id())) {
                Held held = requireNonNull(delegations.writer(inode.id()));
                // An origin that heard of the inode without its data could serve zeros until it had freed it.
                return mayErase() && dropChanges(held) ? erase(held, effects) : effects;
            }
        }
        return effects;
    }

    private boolean mayErase() {
        return link.originKnows(Protocol.COUNTS_NAMES).orElse(false);
    }

    /** Drops all that followed the inode's creation, and says whether it could. The creation must be unsent too, or another site could have a handle and would find zeros that nobody wrote. */
    private boolean dropChanges(Held held) {
        List<Journal.Dirty> later = new ArrayList<>();
        Journal.Dirty dirty = journal.changes().get(held.lastChange());
        while (dirty != null && dirty.steps().size() == 1 && later.size() < MAX_DROPPED_CHANGES) {
            later.add(dirty);
            dirty = journal.changes().get(dirty.steps().getFirst().previous());
        }
        if (dirty == null
                || held.generation() != 0
                || !dirty.steps().contains(new Journal.Step(held.inode(), 0))
                || !flusher.isUnsent(dirty.number())) {
            return false;
        }
        later.forEach(flusher::remove);
        delegations.rewind(held, dirty.number());
        return true;
    }

    /** What stays of the creation and the removal is the directory's new times. The origin never hears of the inode. */
    private List<Effect> erase(Held held, List<Effect> effects) {
        Effect removal = journal.withdrawCreation(held.lastChange(), held.inode());
        delegations.unmake(held);
        stored.forget(held.inode());
        return effects.stream()
                .filter(effect -> !effect.equals(removal) && !effect.inode().equals(held.inode()))
                .toList();
    }
}
