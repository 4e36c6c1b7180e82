package io.flexcache.origin.session;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.origin.change.Forwards;
import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.ClaimRules;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.quota.Quotas;
import io.flexcache.origin.space.Credits;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.codec.QuotaAmounts;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/** Takes a cache's requests through the gate, and sends their answers. Only the loop may call it. */
public final class Requests {

    private final Gate gate;
    private final Credits credits;
    private final Acquiring acquiring;
    private final Browsing browsing;
    private final Forwards forwards;
    private final Quotas quotas;
    private final ClaimRules rules;
    private final UserRequests users;

    public Requests(
            Gate gate,
            Credits credits,
            Acquiring acquiring,
            Browsing browsing,
            Forwards forwards,
            Quotas quotas,
            ClaimRules rules,
            UserRequests users) {
        this.gate = gate;
        this.credits = credits;
        this.acquiring = acquiring;
        this.browsing = browsing;
        this.forwards = forwards;
        this.quotas = quotas;
        this.rules = rules;
        this.users = users;
    }

    /** Completes once the answer is sent, and fails if the request is refused. */
    CompletableFuture<?> answer(Outgoing to, Wire.CacheMessage message) {
        long request = message.getRequest();
        Peer peer = to.peer();
        return switch (message.getBodyCase()) {
            case ACQUIRE -> to.backlog(Lane.CONTROL).inTurn(() -> acquire(to, request, message.getAcquire()));
            case BROWSE -> to.backlog(Lane.CONTROL).inTurn(() -> browse(to, request, message.getBrowse()));
            case FETCH -> to.backlog(Lane.BULK).inTurn(() -> fetch(to, request, message.getFetch()));
            case SEEK -> answer(to, request, ticket -> reply().setPosition(browsing.seek(ticket, message.getSeek())));
            case FORWARD -> answer(to, request, ticket -> forwards.run(ticket, peer, message.getForward()));
            case QUOTA_WANTED -> answer(to, request, _ -> quotas.grant(peer, message.getQuotaWanted()));
            case CLAIM -> answer(to, request, ticket -> claim(ticket, message.getClaim()));
            case CLAIMS_WANTED -> answer(to, request, _ -> enforced(peer, new InodeId(message.getClaimsWanted())));
            case STANDING_WANTED -> answer(to, request, _ -> standing(message.getStandingWanted()));
            case USERS_WANTED ->
                to.backlog(Lane.BULK).inTurn(() -> users.sendPart(to, request, message.getUsersWanted()));
            case PRINCIPAL_MISSED -> users.seek(to, request, message.getPrincipalMissed());
            default -> failedFuture(new VolumeException(Failure.INVALID));
        };
    }

    private static Wire.OriginMessage.Builder reply() {
        return Wire.OriginMessage.newBuilder();
    }

    /** What a closed session asked for is never done: its cache may ask again, and has forgotten any grant. */
    private <T> CompletableFuture<T> gated(Outgoing to, Function<Gate.Ticket, CompletableFuture<T>> attempt) {
        return gate.run(to.peer().id(), Bytes.EMPTY, ticket -> {
            if (!to.isOpen()) {
                throw new VolumeException(Failure.TRY_LATER);
            }
            return attempt.apply(ticket);
        });
    }

    /** Sends the answer in the turn that made it. */
    private CompletableFuture<Void> answer(
            Outgoing to, long request, Function<Gate.Ticket, Wire.OriginMessage.Builder> attempt) {
        return gated(to, ticket -> {
            Wire.OriginMessage.Builder answer = attempt.apply(ticket).setRequest(request);
            if (answer.getGrantsList().stream().anyMatch(grant -> grant.getKind() == Wire.Kind.WRITE)) {
                answer.setCredit(credits.topUp(to.peer()));
            }
            to.send(Lane.CONTROL, answer);
            return Futures.done();
        });
    }

    /** One that has waited at the gate may find the room gone, and then queues for it again. */
    private CompletableFuture<Void> fetch(Outgoing to, long request, Wire.Fetch fetch) {
        Backlog backlog = to.backlog(Lane.BULK);
        return gated(
                to,
                ticket -> backlog.hasRoom()
                        ? backlog.reading(
                                Math.clamp(fetch.getLength(), 0, Volume.MAX_TRANSFER_BYTES),
                                browsing.fetch(ticket, fetch)
                                        .thenAccept(data -> to.send(
                                                Lane.BULK,
                                                reply().setRequest(request)
                                                        .setData(data.toBuilder()
                                                                .addAllEnforced(WireClaims.encode(rules.enforcedAgainst(
                                                                        to.peer()
                                                                                .id(),
                                                                        new InodeId(fetch.getInode()))))))))
                        : backlog.inTurn(() -> fetch(to, request, fetch)));
    }

    private CompletableFuture<Void> acquire(Outgoing to, long request, Wire.Acquire acquire) {
        if (acquire.getAhead()) {
            return answer(to, request, _ -> acquiring.ahead(to.peer(), acquire));
        }
        return acquire.getGentle()
                ? acquireGently(to, request, acquire)
                : answer(to, request, ticket -> acquiring.acquire(ticket, to.peer(), acquire));
    }

    private CompletableFuture<Void> acquireGently(Outgoing to, long request, Wire.Acquire acquire) {
        Peer peer = to.peer();
        Wire.OriginMessage.Builder free = reply();
        List<Wire.Acquire> held = new ArrayList<>();
        for (long number : acquire.getInodesList().subList(0, Math.min(acquire.getInodesCount(), Protocol.MAX_BATCH))) {
            var id = new InodeId(number);
            acquiring.ifFree(peer, id).ifPresent(free::addGrants);
            if (acquiring.hasQuietWriter(peer, id)) {
                held.add(Wire.Acquire.newBuilder().addInodes(number).build());
            }
        }
        to.send(Lane.CONTROL, free);
        return CompletableFuture.allOf(held.stream()
                        .map(one -> answer(to, 0, ticket -> acquiring.acquire(ticket, peer, one)))
                        .toArray(CompletableFuture<?>[]::new))
                .thenRun(() -> to.send(Lane.CONTROL, reply().setRequest(request)));
    }

    private CompletableFuture<Void> browse(Outgoing to, long request, Wire.Browse browse) {
        Peer peer = to.peer();
        var id = new InodeId(browse.getDirectory());
        if (browse.getGentle() && !acquiring.hasQuietWriter(peer, id) && !gate.isFree(peer.id(), id, Access.READ)) {
            return failedFuture(new VolumeException(Failure.TRY_LATER));
        }
        var recalled = new AtomicBoolean();
        Backlog backlog = to.backlog(Lane.CONTROL);
        return gated(to, ticket -> {
            Optional<Entry> found = browsing.find(browse);
            if (browse.hasName()
                    && !browse.getGentle()
                    && acquiring.recallNamed(peer, id, Inodes.decode(browse.getName()), found)) {
                recalled.set(true);
            }
            acquiring.needDirectory(ticket, peer, id);
            if (!backlog.hasRoom()) {
                return backlog.inTurn(() -> browse(to, request, browse));
            }
            to.send(
                    Lane.CONTROL,
                    browsing.browse(peer, browse, found, recalled.get() && !browse.getWithoutData())
                            .setRequest(request));
            return Futures.done();
        });
    }

    private Wire.OriginMessage.Builder standing(Wire.QuotaAmount wanted) {
        Wire.OriginMessage.Builder answer = reply();
        quotas.standing(QuotaAmounts.subject(wanted)).map(QuotaAmounts::encode).ifPresent(answer::setStanding);
        return answer;
    }

    private Wire.OriginMessage.Builder enforced(Peer peer, InodeId file) {
        return reply().setClaims(WireClaims.encode(file, rules.enforcedAgainst(peer.id(), file)));
    }

    private Wire.OriginMessage.Builder claim(Gate.Ticket ticket, Wire.ClaimRequest request) {
        rules.record(ticket, new InodeId(request.getInode()), WireClaims.decode(request.getClaim()));
        return reply();
    }
}
