package io.flexcache.origin.session;

import io.flexcache.origin.change.Changes;
import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.ClaimRules;
import io.flexcache.origin.delegation.Delegation;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.delegation.Grants;
import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import java.util.Optional;

/** Decides which delegations a cache gets when it asks, and whom a lookup recalls. Only the loop may call it. */
public final class Acquiring {

    private final FileTree tree;
    private final Gate gate;
    private final Delegations delegations;
    private final Grants grants;
    private final ClaimRules rules;
    private final Changes changes;
    private final Browsing browsing;

    public Acquiring(
            FileTree tree,
            Gate gate,
            Delegations delegations,
            Grants grants,
            ClaimRules rules,
            Changes changes,
            Browsing browsing) {
        this.tree = tree;
        this.gate = gate;
        this.delegations = delegations;
        this.grants = grants;
        this.rules = rules;
        this.changes = changes;
        this.browsing = browsing;
    }

    Wire.OriginMessage.Builder acquire(Gate.Ticket ticket, Peer peer, Wire.Acquire acquire) {
        var id = new InodeId(acquire.getInodes(0));
        if (Delegation.isLock(acquire.getKind())) {
            rules.clearWayFor(ticket, id, acquire);
            return Wire.OriginMessage.newBuilder().addGrants(grants.lock(peer, id, acquire.getKind()));
        }
        if (delegations.isWriter(peer, id)) {
            return Wire.OriginMessage.newBuilder();
        }
        if (acquire.getKind() == Wire.Kind.WRITE
                && !gate.isOwedToOtherThan(peer.id(), id)
                && mayDelegate(peer, tree.find(id))) {
            ticket.need(id, Access.HOLD);
            return Wire.OriginMessage.newBuilder().addGrants(grants.write(peer, tree.get(id)));
        }
        ticket.need(id, Access.READ);
        Attributes inode = tree.get(id);
        Wire.OriginMessage.Builder answer = Wire.OriginMessage.newBuilder()
                .addAllGrants(grants.read(peer, inode).stream().toList());
        if (acquire.hasCopyChange() && acquire.getCopyChange() != inode.change()) {
            browsing.ifJustWritten(inode).ifPresent(answer::setData);
        }
        return answer;
    }

    /** A directory is given on request only to the holder of its parent, who wants to move or remove it. */
    private boolean mayDelegate(Peer peer, Optional<Attributes> inode) {
        return changes.mayDelegateWrites(peer)
                && inode.filter(found -> !found.isDirectory() || delegations.isWriter(peer, found.parent()))
                        .filter(found -> grants.isUnderstood(peer, found))
                        .isPresent();
    }

    /** Grants what is free of a batch that the cache expects to need, and names what may be free soon. */
    Wire.OriginMessage.Builder ahead(Peer peer, Wire.Acquire acquire) {
        boolean write = acquire.getKind() == Wire.Kind.WRITE;
        Access access = write ? Access.HOLD : Access.READ;
        Wire.OriginMessage.Builder answer = Wire.OriginMessage.newBuilder();
        long bytes = 0;
        for (long number : acquire.getInodesList().subList(0, Math.min(acquire.getInodesCount(), Protocol.MAX_BATCH))) {
            var id = new InodeId(number);
            Attributes inode = tree.find(id).orElse(null);
            if (inode == null
                    || delegations.isWriter(peer, id)
                    || (write
                            && !(Grants.isDelegable(inode)
                                    && grants.isUnderstood(peer, inode)
                                    && changes.mayDelegateWrites(peer)))) {
                continue;
            }
            if (bytes >= Volume.MAX_TRANSFER_BYTES
                    || (write
                            && (gate.isOwedToOtherThan(peer.id(), id)
                                    || !rules.foreignTo(peer.id(), id).isEmpty()))) {
                answer.addInUse(number);
            } else if (!gate.isFree(peer.id(), id, access)) {
                gate.askToSpare(peer.id(), id, access);
                answer.addInUse(number);
            } else {
                Optional<Wire.Grant> grant = write
                        ? Optional.of(grants.write(peer, inode))
                        : grants.readIfFree(peer, id, _ -> Optional.of(inode));
                grant.ifPresent(answer::addGrants);
                bytes += grant.map(Wire.Grant::getSerializedSize).orElse(0);
            }
        }
        return answer;
    }

    /** For an inode that nobody waits for: only if that recalls nobody. */
    Optional<Wire.Grant> ifFree(Peer peer, InodeId id) {
        return grants.readIfFree(peer, id, tree::find);
    }

    /** Whether another cache holds it that is not writing, and so may be disturbed for a fetch ahead. */
    boolean hasQuietWriter(Peer peer, InodeId id) {
        return otherWriter(peer, id).filter(writer -> writer.peer().isQuiet()).isPresent();
    }

    /** Waits until the cache may read the directory. */
    void needDirectory(Gate.Ticket ticket, Peer peer, InodeId id) {
        ticket.need(id, delegations.isWriter(peer, id) ? Access.LOOK : Access.READ);
    }

    /** The cache will ask for what it finds next, so that is recalled along with the directory. Says whether either is. */
    boolean recallNamed(Peer peer, InodeId directory, Bytes name, Optional<Entry> found) {
        Optional<Delegation> ofFile = found.flatMap(entry -> otherWriter(peer, entry.inode()));
        Optional<Delegation> ofDirectory = otherWriter(peer, directory);
        ofFile.ifPresent(writer -> delegations.recall(writer, true));
        ofDirectory.ifPresent(writer -> delegations.recallFor(writer, name));
        return ofFile.isPresent() || ofDirectory.isPresent();
    }

    private Optional<Delegation> otherWriter(Peer peer, InodeId id) {
        return Optional.ofNullable(delegations.writer(id))
                .filter(writer -> !writer.peer().equals(peer));
    }
}
