package io.flexcache.nfs.nlm;

import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** SHARE and UNSHARE, by which DOS and Windows clients open files. They are the same as version 4's opens. */
final class Shares {
    /** Reading and writing as two bits, which NLM numbers as {@link Claim.Open} does. */
    private static final int MODES = 4;

    private record Share(Machine machine, Bytes handle, Bytes owner, int deny, int access, boolean reclaim) {
        static Share decode(Call call) {
            XdrReader in = call.arguments();
            return new Share(
                    Machine.decode(call.peer(), in),
                    in.bytes(LockName.MAX_HANDLE_BYTES),
                    in.bytes(LockName.MAX_TAG_BYTES),
                    in.choice(MODES),
                    in.choice(MODES),
                    in.bool());
        }
    }

    private final Hosts hosts;
    private final Admission admission;
    private final Claiming claiming;

    Shares(Hosts hosts, Admission admission, Claiming claiming) {
        this.hosts = hosts;
        this.admission = admission;
        this.claiming = claiming;
    }

    CompletableFuture<Status> share(Call call) {
        Share share = Share.decode(call);
        InodeId file = admission.file(share.handle());
        boolean write = (share.access() & Claim.Open.WRITE) != 0;
        Function<Host, CompletableFuture<Void>> take = host ->
                host.share(file, new Claim.Open(new Owner(host.client, share.owner()), share.access(), share.deny()));
        return hosts.inTurn(
                        share.machine(),
                        file,
                        () -> share.reclaim()
                                ? claiming.again(share.machine(), HostRecord.UNKNOWN_STATE, take)
                                : claiming.fresh(
                                        share.machine(),
                                        HostRecord.UNKNOWN_STATE,
                                        () -> admission.require(call, file, write),
                                        take))
                .thenApply(_ -> Status.OK);
    }

    CompletableFuture<Status> unshare(Call call) {
        Share share = Share.decode(call);
        InodeId file = admission.file(share.handle());
        return hosts.inTurn(
                        share.machine(),
                        file,
                        () -> hosts.find(share.machine())
                                .map(host -> host.unshare(file, new Owner(host.client, share.owner())))
                                .orElse(Futures.DONE))
                .thenApply(_ -> Status.OK);
    }
}
