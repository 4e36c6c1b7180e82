package io.flexcache.origin.session;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.origin.Origin;
import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.Delegation;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.serve.OriginSharing;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/** Answers the requests of one session. Only the loop may call it. */
final class Requests {
    private final Origin origin;
    private final Peer peer;
    private final Session session;
    private final Browsing browsing;
    private int unanswered;

    Requests(Origin origin, Peer peer, Session session) {
        this.origin = origin;
        this.peer = peer;
        this.session = session;
        browsing = new Browsing(origin.store(), origin.grants(), peer);
    }

    void handle(Wire.CacheMessage message) {
        if (++unanswered > Protocol.MAX_REQUESTS) {
            session.close("it has too many requests under way");
            return;
        }
        long request = message.getRequest();
        CompletableFuture<?> answered = switch (message.getBodyCase()) {
            case ACQUIRE ->
                session.backlog(Lane.CONTROL)
                        .inTurn(() -> message.getAcquire().getGentle()
                                ? acquireGently(request, message.getAcquire())
                                : answer(request, ticket -> acquire(ticket, message.getAcquire())));
            case BROWSE -> session.backlog(Lane.CONTROL).inTurn(() -> browse(request, message.getBrowse()));
            case FETCH -> session.backlog(Lane.BULK).inTurn(() -> fetch(request, message.getFetch()));
            case SEEK -> answer(request, ticket -> reply().setPosition(browsing.seek(ticket, message.getSeek())));
            case FORWARD -> answer(request, ticket -> origin.forwards().run(ticket, peer, message.getForward()));
            case QUOTA_WANTED -> answer(request, _ -> origin.quotas().grant(peer, message.getQuotaWanted()));
            case CLAIM -> answer(request, ticket -> claim(ticket, message.getClaim()));
            default -> failedFuture(new VolumeException(Failure.INVALID));
        };
        Futures.when(answered, done -> unanswered--, thrown -> {
            unanswered--;
            session.send(
                    Lane.CONTROL,
                    reply().setRequest(request)
                            .setFailure(VolumeException.failureOf(thrown).name()));
        });
    }

    private static Wire.OriginMessage.Builder reply() {
        return Wire.OriginMessage.newBuilder();
    }

    /** What a closed session asked for is never done: its cache may ask again, and has forgotten any grant. */
    private <T> CompletableFuture<T> gated(Function<Gate.Ticket, CompletableFuture<T>> attempt) {
        return origin.gate().run(peer.id(), Bytes.EMPTY, ticket -> {
            if (!session.isOpen()) {
                throw new VolumeException(Failure.TRY_LATER);
            }
            return attempt.apply(ticket);
        });
    }

    /** Sends the answer in the turn that made it. */
    private CompletableFuture<Void> answer(long request, Function<Gate.Ticket, Wire.OriginMessage.Builder> attempt) {
        return gated(ticket -> {
            Wire.OriginMessage.Builder answer = attempt.apply(ticket).setRequest(request);
            if (answer.getGrantsList().stream().anyMatch(grant -> grant.getKind() == Wire.Kind.WRITE)) {
                answer.setCredit(origin.credits().topUp(peer));
            }
            session.send(Lane.CONTROL, answer);
            return Futures.done();
        });
    }

    /** One that has waited at the gate may find the room gone, and then queues for it again. */
    private CompletableFuture<Void> fetch(long request, Wire.Fetch fetch) {
        Backlog backlog = session.backlog(Lane.BULK);
        return gated(ticket -> backlog.hasRoom()
                ? backlog.reading(
                        Math.clamp(fetch.getLength(), 0, Volume.MAX_TRANSFER_BYTES),
                        browsing.fetch(ticket, fetch)
                                .thenAccept(data -> session.send(
                                        Lane.BULK, reply().setRequest(request).setData(data))))
                : backlog.inTurn(() -> fetch(request, fetch)));
    }

    private Wire.OriginMessage.Builder acquire(Gate.Ticket ticket, Wire.Acquire acquire) {
        var id = new InodeId(acquire.getInodes(0));
        if (Delegation.isLock(acquire.getKind())) {
            OriginSharing.needLock(ticket, id, acquire.getKind() == Wire.Kind.EXCLUSIVE_LOCK);
            origin.silentHolders().displace(peer.id(), id, acquire);
            return reply().addGrants(origin.grants().lock(peer, id, acquire.getKind()));
        }
        if (origin.delegations().isWriter(peer, id)) {
            return reply();
        }
        if (acquire.getKind() == Wire.Kind.WRITE
                && !origin.gate().isOwedToOtherThan(peer.id(), id)
                && mayDelegate(origin.store().tree().find(id))) {
            ticket.need(id, Access.HOLD);
            return reply().addGrants(
                            origin.grants().write(peer, origin.store().tree().get(id)));
        }
        ticket.need(id, Access.READ);
        Attributes inode = origin.store().tree().get(id);
        Wire.OriginMessage.Builder answer =
                reply().addAllGrants(origin.grants().read(peer, inode).stream().toList());
        if (acquire.hasCopyChange() && acquire.getCopyChange() != inode.change()) {
            browsing.ifJustWritten(inode).ifPresent(answer::setData);
        }
        return answer;
    }

    /** A directory is given on request only to the holder of its parent, who wants to move or remove it. */
    private boolean mayDelegate(Optional<Attributes> inode) {
        return origin.credits().allowsWriteDelegations()
                && origin.changes().allowsWriteBack(peer)
                && inode.filter(found ->
                                !found.isDirectory() || origin.delegations().isWriter(peer, found.parent()))
                        .isPresent();
    }

    private CompletableFuture<Void> acquireGently(long request, Wire.Acquire acquire) {
        Wire.OriginMessage.Builder free = reply();
        List<InodeId> held = new ArrayList<>();
        for (long number : acquire.getInodesList().subList(0, Math.min(acquire.getInodesCount(), Protocol.MAX_BATCH))) {
            var id = new InodeId(number);
            origin.grants().readIfFree(peer, id, origin.store().tree()::find).ifPresent(free::addGrants);
            if (hasQuietWriter(id)) {
                held.add(id);
            }
        }
        session.send(Lane.CONTROL, free);
        return CompletableFuture.allOf(held.stream()
                        .map(id -> answer(
                                0,
                                ticket -> acquire(
                                        ticket,
                                        Wire.Acquire.newBuilder()
                                                .addInodes(id.value())
                                                .build())))
                        .toArray(CompletableFuture<?>[]::new))
                .thenRun(() -> session.send(Lane.CONTROL, reply().setRequest(request)));
    }

    private boolean hasQuietWriter(InodeId id) {
        return otherWriter(id).filter(writer -> writer.peer().isQuiet()).isPresent();
    }

    private CompletableFuture<Void> browse(long request, Wire.Browse browse) {
        var id = new InodeId(browse.getDirectory());
        if (browse.getGentle() && !hasQuietWriter(id) && !origin.gate().isFree(peer.id(), id, Access.READ)) {
            return failedFuture(new VolumeException(Failure.TRY_LATER));
        }
        var recalled = new AtomicBoolean();
        Backlog backlog = session.backlog(Lane.CONTROL);
        return gated(ticket -> {
            if (browse.hasName() && !browse.getGentle() && recallNamed(id, Inodes.decode(browse.getName()))) {
                recalled.set(true);
            }
            ticket.need(id, origin.delegations().isWriter(peer, id) ? Access.LOOK : Access.READ);
            if (!backlog.hasRoom()) {
                return backlog.inTurn(() -> browse(request, browse));
            }
            session.send(
                    Lane.CONTROL,
                    browsing.browse(browse, recalled.get() && !browse.getWithoutData())
                            .setRequest(request));
            return Futures.done();
        });
    }

    /** The cache will ask for what it finds next, so that is recalled along with the directory. Says whether either is. */
    private boolean recallNamed(InodeId directory, Bytes name) {
        Optional<Delegation> ofFile =
                origin.store().directories().find(directory, name).flatMap(entry -> otherWriter(entry.inode()));
        Optional<Delegation> ofDirectory = otherWriter(directory);
        ofFile.ifPresent(writer -> origin.delegations().recall(writer, true));
        ofDirectory.ifPresent(writer -> origin.delegations().recallFor(writer, name));
        return ofFile.isPresent() || ofDirectory.isPresent();
    }

    private Optional<Delegation> otherWriter(InodeId id) {
        return Optional.ofNullable(origin.delegations().writer(id))
                .filter(writer -> !writer.peer().equals(peer));
    }

    private Wire.OriginMessage.Builder claim(Gate.Ticket ticket, Wire.ClaimRequest request) {
        var file = new InodeId(request.getInode());
        Claim claim = WireClaims.decode(request.getClaim());
        OriginSharing.decideClaim(ticket, origin.claims(), origin.silentHolders(), file, claim);
        origin.claims().set(peer.id(), file, Claims.with(origin.claims().of(peer.id(), file), claim));
        return reply();
    }
}
