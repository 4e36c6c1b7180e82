package io.flexcache.origin.change;

import io.flexcache.origin.delegation.ClaimRules;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.delegation.Grants;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Forwarded;
import io.flexcache.peering.codec.Effects;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.codec.Mutations;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Plan;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Runs the mutations that caches send on. An outcome is stored with its change until the cache has seen it, so an
 * operation that is sent again after a broken link or a restart does not run twice. Only the loop may call it.
 */
public final class Forwards {

    private final Tables tables;
    private final Changes changes;
    private final Gate gate;
    private final Delegations delegations;
    private final Grants grants;
    private final ClaimRules rules;

    public Forwards(
            Tables tables, Changes changes, Gate gate, Delegations delegations, Grants grants, ClaimRules rules) {
        this.rules = rules;
        this.tables = tables;
        this.changes = changes;
        this.gate = gate;
        this.delegations = delegations;
        this.grants = grants;
    }

    /** After a restart a cache may still be serving what its unseen operations replaced, so others wait for it again. */
    public void recover(Peers peers) {
        for (Row<Forwarded, Wire.Done> row : tables.rows(OriginSchema.OUTCOMES.all())) {
            Peer peer = peers.find(row.key().cache()).orElseThrow();
            for (Wire.Inode before : row.value().getBeforeList()) {
                var inode = new InodeId(before.getId());
                if (delegations.find(peer, inode, false) == null) {
                    delegations.add(peer, inode, Wire.Kind.READ, delegations.nextGeneration(), false);
                    delegations.countUnseen(peer, inode, 1);
                }
            }
        }
    }

    /** One attempt, whose answer is to be sent in this turn. */
    public Wire.OriginMessage.Builder run(Gate.Ticket ticket, Peer peer, Wire.Forward forward) {
        Wire.OriginMessage.Builder answer = Wire.OriginMessage.newBuilder();
        var key = new Forwarded(peer.id(), forward.getOperation());
        Wire.Done earlier = tables.get(OriginSchema.OUTCOMES, key);
        if (earlier != null) {
            return answer.setDone(earlier);
        }
        Caller caller = Mutations.decode(forward.getCaller());
        Changes.Admitted admitted = forward.hasCopy()
                ? changes.plan(ticket, caller, Mutations.decode(forward.getCopy()), inode -> inode)
                : changes.plan(ticket, caller, Mutations.decode(forward.getMutation()), inode -> inode);
        Plan plan = admitted.plan();
        Wire.Done done = Effects.encode(plan.outcome());
        if (!plan.effects().isEmpty()) {
            changes.apply(peer.id(), caller, admitted, () -> {
                tables.put(OriginSchema.OUTCOMES, key, done);
                rules.opened(peer.id(), caller, plan.outcome());
            });
        }
        boolean mayWrite = forward.getWantsWrite() && changes.mayDelegateWrites(peer);
        List<InodeId> changed = plan.changed();
        for (Wire.Inode after : done.getAfterList()) {
            Attributes inode = Inodes.decode(after);
            boolean isChanged = changed.contains(inode.id());
            if (isChanged && mayWrite && grants.isUnderstood(peer, inode) && deservesWrite(ticket, peer, plan, inode)) {
                answer.addGrants(grants.write(peer, inode));
                continue;
            }
            grants.read(peer, inode).ifPresent(answer::addGrants);
            if (isChanged) {
                delegations.countUnseen(peer, inode.id(), 1);
            }
        }
        return answer.setDone(done.toBuilder().addAllEffects(Effects.encode(plan.effects())));
    }

    private boolean deservesWrite(Gate.Ticket ticket, Peer peer, Plan plan, Attributes inode) {
        return !plan.outcome().before().containsKey(inode.id())
                || (inode.isDirectory()
                        && inode.links() > 0
                        && grants.earns(peer, inode)
                        && ticket.isAlone(inode.id()));
    }

    public void seen(Peer peer, Wire.Seen seen) {
        tables.delete(OriginSchema.OUTCOMES, new Forwarded(peer.id(), seen.getOperation()));
        for (long inode : seen.getInodesList()) {
            delegations.countUnseen(peer, new InodeId(inode), -1);
            gate.wake(new InodeId(inode));
        }
    }

    public void forgetAllBut(Peer peer, List<Long> unanswered) {
        Set<Long> kept = new HashSet<>(unanswered);
        for (Row<Forwarded, Wire.Done> row :
                tables.rows(OriginSchema.OUTCOMES.under(peer.id().value()))) {
            if (!kept.contains(row.key().operation())) {
                tables.delete(OriginSchema.OUTCOMES, row.key());
            }
        }
    }
}
