package io.flexcache.cache.write;

import static java.util.Objects.requireNonNull;

import io.flexcache.cache.Cache;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.flush.Journal;
import io.flexcache.peering.Protocol;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.change.Effect;
import java.util.ArrayList;
import java.util.List;

/** Keeps a file that was made, closed and removed before any of it was sent from crossing the WAN. Only the loop may call it. */
final class ShortLived {
    /** Bounds the record that removes a file. */
    private static final int MAX_DROPPED_CHANGES = 1024;

    private final Cache cache;
    private final Journal journal;

    ShortLived(Cache cache) {
        this.cache = cache;
        journal = cache.journal();
    }

    /** Gives those of a change's effects that the origin needs. Call it in the record that has applied them. */
    List<Effect> leaveOut(List<Effect> effects) {
        if (cache.terms().auditsChanges()) {
            return effects;
        }
        for (Effect effect : effects) {
            if (effect instanceof Effect.PutInode(Attributes inode)
                    && inode.links() == 0
                    && !cache.clients().mayBeOpen(inode.id())) {
                Held held = requireNonNull(cache.delegations().writer(inode.id()));
                // An origin that heard of the inode without its data could serve zeros until it had freed it.
                return mayErase() && dropChanges(held) ? erase(held, effects) : effects;
            }
        }
        return effects;
    }

    private boolean mayErase() {
        return cache.link().originKnows(Protocol.COUNTS_NAMES).orElse(false);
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
                || !cache.flusher().isUnsent(dirty.number())) {
            return false;
        }
        later.forEach(cache.flusher()::remove);
        cache.delegations().rewind(held, dirty.number());
        return true;
    }

    /** What stays of the creation and the removal is the directory's new times. The origin never hears of the inode. */
    private List<Effect> erase(Held held, List<Effect> effects) {
        Effect removal = journal.withdrawCreation(held.lastChange(), held.inode());
        cache.delegations().unmake(held);
        cache.copies().forget(held.inode());
        return effects.stream()
                .filter(effect -> !effect.equals(removal) && !effect.inode().equals(held.inode()))
                .toList();
    }
}
