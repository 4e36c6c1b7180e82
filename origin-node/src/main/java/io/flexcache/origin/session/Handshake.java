package io.flexcache.origin.session;

import io.flexcache.origin.change.Forwards;
import io.flexcache.origin.delegation.Returns;
import io.flexcache.origin.delegation.Revokes;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.revival.Comparing;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Timeline;
import java.util.List;
import java.util.UUID;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The two steps that begin a session: welcoming a cache, and settling what its last session left in doubt. Only the loop may call it. */
public final class Handshake {
    private static final Logger LOG = Logger.getLogger(Handshake.class.getName());

    private final UUID volumeId;
    private final Timeline timeline;
    private final Peers peers;
    private final Revokes revokes;
    private final Returns returns;
    private final Forwards forwards;
    private final Standing standing;
    private final Comparing comparing;

    public Handshake(
            UUID volumeId,
            Timeline timeline,
            Peers peers,
            Revokes revokes,
            Returns returns,
            Forwards forwards,
            Standing standing,
            Comparing comparing) {
        this.standing = standing;
        this.comparing = comparing;
        this.volumeId = volumeId;
        this.timeline = timeline;
        this.peers = peers;
        this.revokes = revokes;
        this.returns = returns;
        this.forwards = forwards;
    }

    /** Says whether the cache is welcome. */
    boolean greet(Outgoing to, Wire.Hello hello) {
        Peer peer = to.peer();
        if (hello.getEra() > standing.era().number()) {
            LOG.warning(() -> "The %s has been with an origin that has replaced this one.".formatted(peer));
            to.close("it belongs to a later origin");
            return false;
        }
        comparing.greeted(peer);
        Wire.OriginMessage.Builder answer = Wire.OriginMessage.newBuilder();
        String refusal = refusal(peer, hello);
        if (refusal != null) {
            LOG.warning(() -> "Refused %s: %s".formatted(peer, refusal));
            answer.setRefusal(Wire.Refusal.newBuilder().setReason(refusal));
        } else {
            answer.setWelcome(Wire.Welcome.newBuilder()
                    .setVersion(Protocol.VERSION)
                    .addAllCapabilities(Protocol.CAPABILITIES)
                    .setEra(standing.era().number())
                    .setLastSeen(peer.lastSeen())
                    .setRevoked(revokes.pending(peer)));
        }
        to.send(Lane.CONTROL, answer);
        return refusal == null;
    }

    private @Nullable String refusal(Peer peer, Wire.Hello hello) {
        if (hello.getVersion() < Protocol.OLDEST_VERSION) {
            return "The origin needs protocol version %d or newer. Upgrade the cache."
                    .formatted(Protocol.OLDEST_VERSION);
        }
        if (!hello.getVolumeId().equals(volumeId.toString())) {
            return "This cache's data came from another volume. Point it at that volume's origin.";
        }
        boolean knowsEras = hello.getCapabilitiesList().contains(Protocol.ERAS);
        if (!knowsEras && peer.id().value() <= standing.era().lastInherited()) {
            return "The origin was restored or promoted, and this cache is too old to follow that. Upgrade it; it keeps its data.";
        }
        boolean returns = knowsEras && hello.getEra() < standing.era().number();
        if (!returns
                && !timeline.includes(
                        hello.getLastSeen().getRun(), hello.getLastSeen().getSequence())) {
            return "The origin has gone back in time, as when its folder is replaced by an older copy. Salvage this cache's dirty data, then replace it.";
        }
        return null;
    }

    /** {@code era} is the cache's. */
    void compare(Outgoing to, long era, Wire.Compare compare) {
        to.send(Lane.CONTROL, Wire.OriginMessage.newBuilder().setVerdicts(comparing.judge(to.peer(), era, compare)));
    }

    /** Says whether the message resumes the session. */
    boolean resume(Outgoing to, List<String> capabilities, Wire.CacheMessage message) {
        Peer peer = to.peer();
        if (!message.hasResume()
                || standing.fence().isPresent()
                || peers.find(peer.id()).isEmpty()) {
            return false;
        }
        to.takeOver();
        peer.setCapabilities(capabilities);
        LOG.info(() -> "Connected to " + peer);
        returns.resumed(peer, message.getResume());
        forwards.forgetAllBut(peer, message.getResume().getUnansweredOperationsList());
        // A revoke may have come since the welcome.
        Wire.Revoked revoked = revokes.pending(peer);
        if (revoked.getItemsCount() > 0) {
            to.send(Lane.CONTROL, Wire.OriginMessage.newBuilder().setRevoked(revoked));
        }
        return true;
    }
}
