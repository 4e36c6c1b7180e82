package io.flexcache.origin.session;

import io.flexcache.origin.change.Forwards;
import io.flexcache.origin.delegation.Returns;
import io.flexcache.origin.delegation.Revokes;
import io.flexcache.origin.delegation.SilentHolders;
import io.flexcache.origin.oversight.Oversight;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.quota.Quotas;
import io.flexcache.peering.Lane;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.InodeId;

/** Takes the messages of a cache that never wait at the gate. Only the loop may call it. */
public final class Notices {

    private final Peers peers;
    private final Returns returns;
    private final Revokes revokes;
    private final SilentHolders silentHolders;
    private final Forwards forwards;
    private final Quotas quotas;
    private final Oversight oversight;
    private final Removals removals;

    public Notices(
            Peers peers,
            Returns returns,
            Revokes revokes,
            SilentHolders silentHolders,
            Forwards forwards,
            Quotas quotas,
            Oversight oversight,
            Removals removals) {
        this.peers = peers;
        this.returns = returns;
        this.revokes = revokes;
        this.silentHolders = silentHolders;
        this.forwards = forwards;
        this.quotas = quotas;
        this.oversight = oversight;
        this.removals = removals;
    }

    /** Says whether the message was one of them. */
    boolean take(Outgoing to, Wire.CacheMessage message) {
        Peer peer = to.peer();
        switch (message.getBodyCase()) {
            case GIVE_BACK -> {
                if (message.getGiveBack().getDelegationsList().stream()
                        .anyMatch(item -> item.getKind() == Wire.Kind.WRITE)) {
                    peers.saw(peer, message.getMark());
                }
                returns.returned(peer, message.getGiveBack());
            }
            case SEEN -> forwards.seen(peer, message.getSeen());
            case HOLDINGS -> returns.holdings(peer, message.getHoldings());
            case REVOKES_HEARD -> revokes.heard(peer, message.getRevokesHeard());
            case CLAIMS -> {
                returns.report(
                        peer,
                        new InodeId(message.getClaims().getInode()),
                        message.getClaims().getClaimsList());
                if (message.getRequest() != 0) {
                    to.send(Lane.CONTROL, Wire.OriginMessage.newBuilder().setRequest(message.getRequest()));
                }
            }
            case SILENCE -> silentHolders.reported(peer, to, message.getSilence());
            case LEAVE -> removals.leave(peer);
            case QUOTA_RETURNED -> quotas.returned(peer, message.getQuotaReturned());
            case READINGS, LOCATE -> to.send(Lane.CONTROL, oversight.answer(peer, message));
            default -> {
                return false;
            }
        }
        return true;
    }
}
