package io.flexcache.origin.snapshot;

import static java.util.Objects.requireNonNull;

import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.space.Credits;
import io.flexcache.peering.Lane;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One wait for every cache's delegations. Its methods are steps of an attempt: they throw {@link NotYet} while a cache
 * is still awaited, and a {@link UserError} that names it when it will not answer. Only the loop may call it.
 */
public final class Recalling {
    private static final Duration POLL = Duration.ofMillis(50);
    private static final Duration REMINDER = Duration.ofSeconds(1);
    /** Longer than a lease, and than a cache takes to dial again. */
    private static final Duration ABSENCE = Duration.ofSeconds(15);
    /** Two of the default NFS lease, for which a cache waits for a client that does not return its delegation. */
    private static final Duration STALL = Duration.ofMinutes(3);

    /** A cache that is cut off goes on writing, so each broken link can undo what the recalls had gained. */
    private static final int MAX_BROKEN_LINKS = 4;

    /** How a cache has been since a time. */
    private record Watch(boolean connected, int held, long sinceNanos) {}

    private final Loop loop;
    private final Peers peers;
    private final Delegations delegations;
    private final Credits credits;
    private final Gate gate;
    private final SiteClaims clients;
    private final String purpose;
    private final Map<Peer, Watch> watches = new HashMap<>();
    private final Map<Peer, Long> sessionsAtFirst = new HashMap<>();
    private long remindedNanos;

    /** {@code purpose} follows "Cannot". */
    public Recalling(
            Loop loop,
            Peers peers,
            Delegations delegations,
            Credits credits,
            Gate gate,
            SiteClaims clients,
            String purpose) {
        this.loop = loop;
        this.peers = peers;
        this.delegations = delegations;
        this.credits = credits;
        this.gate = gate;
        this.clients = clients;
        this.purpose = purpose;
        remindedNanos = loop.nanos() - REMINDER.toNanos();
    }

    /** Returns when no cache can have anything that the origin lacks. Caches write around until {@link #end}. */
    public void writes() {
        List<Peer> holders = peers.all().stream()
                .filter(peer -> held(peer, Wire.Kind.WRITE) > 0)
                .toList();
        // The others keep writing back while an attempt has no prospect.
        if (holders.stream().allMatch(peer -> peer.connection() != null)) {
            recallWrites(holders);
        }
        await(holders, Wire.Kind.WRITE, "may have writes that the origin lacks");
    }

    private void recallWrites(List<Peer> holders) {
        credits.withhold(this, true);
        List.copyOf(delegations.ofKind(Wire.Kind.WRITE)).forEach(held -> delegations.recall(held, true));
        remind(holders);
    }

    /** Like {@link #writes}, for one who goes on without the caches that are away. It never gives up. */
    public void writesWithinReach() {
        List<Peer> holders = peers.all().stream()
                .filter(peer -> held(peer, Wire.Kind.WRITE) > 0 && !peer.isLost())
                .toList();
        recallWrites(holders);
        if (!holders.isEmpty()) {
            throw later();
        }
    }

    /** Returns when the origin has every cache's locks on record. It follows {@link #reads}. */
    public void locks() {
        for (Wire.Kind kind : List.of(Wire.Kind.EXCLUSIVE_LOCK, Wire.Kind.SHARED_LOCK)) {
            List.copyOf(delegations.ofKind(kind)).forEach(held -> delegations.recall(held, false));
            await(peers.all().stream().filter(peer -> held(peer, kind) > 0).toList(), kind, "may have granted locks");
        }
    }

    /** Recalls one by one would never catch up with a cache that keeps making folders in those that it has just made. */
    private void remind(List<Peer> holders) {
        if (loop.nanos() - remindedNanos >= REMINDER.toNanos()) {
            remindedNanos = loop.nanos();
            holders.forEach(peer -> requireNonNull(peer.connection())
                    .send(
                            Lane.CONTROL,
                            Wire.OriginMessage.newBuilder()
                                    .setRecall(Wire.Recall.newBuilder().setAllWrites(true))));
        }
    }

    /** Returns when no cache or client can be serving a copy. Caches' requests wait until {@link #end}. */
    public void reads() {
        gate.admit(this, Gate.Admitted.OWN_CLIENTS);
        List.copyOf(delegations.ofKind(Wire.Kind.READ)).forEach(held -> delegations.recall(held, false));
        Set<InodeId> delegated = clients.delegatedFiles();
        delegated.forEach(file -> clients.recall(file, Bytes.EMPTY, true));
        boolean restarted = !peers.areAllAccountedFor();
        await(
                peers.all().stream()
                        .filter(peer -> peer.mayBeReading()
                                && (held(peer, Wire.Kind.READ) > 0 || (restarted && peer.connection() == null)))
                        .toList(),
                Wire.Kind.READ,
                "may be serving its copies");
        if (!delegated.isEmpty()) {
            throw later();
        }
    }

    private int held(Peer peer, Wire.Kind kind) {
        return delegations.count(peer, kind);
    }

    private void await(List<Peer> awaited, Wire.Kind kind, String stake) {
        long now = loop.nanos();
        for (Peer peer : awaited) {
            var current = new Watch(peer.connection() != null, held(peer, kind), now);
            Watch watch = watches.merge(
                    peer,
                    current,
                    (before, _) -> before.connected == current.connected
                                    && before.held == current.held
                                    && (!current.connected || peer.isQuiet())
                            ? before
                            : current);
            if (now - watch.sinceNanos >= (watch.connected ? STALL : ABSENCE).toNanos()) {
                throw watch.connected
                        ? new UserError(
                                "Cannot %s: the %s does not answer recalls, and %s. It may be waiting for one of its clients; see its status, and try again."
                                        .formatted(purpose, peer, stake))
                        : givenUp(peer, "cannot be reached", stake);
            }
            if (peer.sessions() - sessionsAtFirst.computeIfAbsent(peer, Peer::sessions) > MAX_BROKEN_LINKS) {
                throw givenUp(peer, "keeps losing its link", stake);
            }
        }
        if (!awaited.isEmpty()) {
            throw later();
        }
    }

    private UserError givenUp(Peer peer, String trouble, String stake) {
        return new UserError(
                "Cannot %s: the %s %s, and %s. Bring it back, or give it up with \"flexcache revoke --cache\"."
                        .formatted(purpose, peer, trouble, stake));
    }

    NotYet later() {
        return new NotYet(loop.pause(POLL));
    }

    public void end() {
        credits.withhold(this, false);
        gate.admit(this, Gate.Admitted.ALL);
    }
}
