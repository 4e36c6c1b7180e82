package io.flexcache.nfs.nlm;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Grace;
import io.flexcache.nfs.v4.state.Site;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** TEST, LOCK, CANCEL and UNLOCK. Each reads its arguments after the cookie, and ends with a status. */
final class Locks {
    /** A blocked request is answered after its turn, or the holder's own UNLOCK could not pass it. */
    private record Answer(CompletableFuture<Status> status) {}

    private final Site site;
    private final Grace grace;
    private final Hosts hosts;
    private final Admission admission;
    private final Claiming claiming;
    private final Waiters waiters;
    private final ClientLockManagers clients;

    Locks(
            Site site,
            Grace grace,
            Hosts hosts,
            Admission admission,
            Claiming claiming,
            Waiters waiters,
            ClientLockManagers clients) {
        this.site = site;
        this.grace = grace;
        this.hosts = hosts;
        this.admission = admission;
        this.claiming = claiming;
        this.waiters = waiters;
        this.clients = clients;
    }

    /** Writes the holder of a lock that is in the way to the reply. */
    CompletableFuture<Status> test(Call call) {
        boolean exclusive = call.arguments().bool();
        LockName name = LockName.decode(call.peer(), call.arguments());
        InodeId file = admission.file(name.handle());
        Claim.Lock lock = name.claimOf(hosts.clientOf(name.machine()), exclusive);
        grace.requireOver();
        return admission
                .require(call, file, false)
                .thenCompose(_ -> site.ask(sharing -> sharing.test(file, lock)))
                .thenApply(conflict -> {
                    conflict.ifPresent(held -> LockName.encodeHolder(call.reply(), held));
                    return conflict.isPresent() ? Status.DENIED : Status.OK;
                });
    }

    /** Ends with {@link Status#LOCKED} if the client is to wait. */
    CompletableFuture<Status> lock(Call call, Procedure procedure) {
        XdrReader in = call.arguments();
        boolean monitored = procedure != Procedure.NM_LOCK;
        boolean blocks = in.bool() && monitored;
        boolean exclusive = in.bool();
        LockName name = LockName.decode(call.peer(), in);
        boolean reclaim = in.bool();
        int given = in.int32();
        int state = monitored ? given : HostRecord.UNKNOWN_STATE;
        InodeId file = admission.file(name.handle());
        Function<Host, CompletableFuture<Answer>> take = host -> {
            var wish = new Wish(host, file, name.claimOf(host.client, exclusive), name, procedure.isMessage());
            return host.lock(file, wish.lock()).thenApply(conflict -> {
                if (conflict.isEmpty()) {
                    waiters.granted(wish);
                    return new Answer(completedFuture(Status.OK));
                }
                return new Answer(
                        blocks && !reclaim
                                ? waiters.add(wish, !wish.byMessage() && !call.isDatagram())
                                : completedFuture(Status.DENIED));
            });
        };
        return hosts.inTurn(
                        name.machine(),
                        file,
                        () -> reclaim
                                ? claiming.again(name.machine(), state, take)
                                : claiming.fresh(
                                        name.machine(), state, () -> admit(call, procedure, file, exclusive), take))
                .thenCompose(Answer::status);
    }

    /** A client that no result can reach must not be given a lock, since it would never release it. */
    private CompletableFuture<?> admit(Call call, Procedure procedure, InodeId file, boolean exclusive) {
        return admission
                .require(call, file, exclusive)
                .thenCompose(_ -> procedure.isMessage()
                        ? clients.isReachable(call.peer()).thenAccept(reached -> Status.DELAY.raiseIf(!reached))
                        : Futures.DONE);
    }

    /** It is denied if it comes after the grant. The client then unlocks. */
    CompletableFuture<Status> cancel(Call call) {
        call.arguments().bool(); // whether the request blocked
        boolean exclusive = call.arguments().bool();
        LockName name = LockName.decode(call.peer(), call.arguments());
        InodeId file = admission.file(name.handle());
        return ifKnown(name.machine(), file, host -> {
            Claim.Lock lock = name.claimOf(host.client, exclusive);
            waiters.cancel(file, lock);
            return completedFuture(host.holds(file, lock) ? Status.DENIED : Status.OK);
        });
    }

    CompletableFuture<Status> unlock(Call call) {
        LockName name = LockName.decode(call.peer(), call.arguments());
        InodeId file = admission.file(name.handle());
        return ifKnown(name.machine(), file, host -> {
            Claim.Lock range = name.claimOf(host.client, false);
            return host.unlock(file, range).thenApply(_ -> {
                waiters.changed(file, range.owner());
                return Status.OK;
            });
        });
    }

    private CompletableFuture<Status> ifKnown(
            Machine machine, InodeId file, Function<Host, CompletableFuture<Status>> release) {
        return hosts.inTurn(
                machine, file, () -> hosts.find(machine).map(release).orElseGet(() -> completedFuture(Status.OK)));
    }
}
