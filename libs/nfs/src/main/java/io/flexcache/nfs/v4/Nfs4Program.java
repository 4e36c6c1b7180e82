package io.flexcache.nfs.v4;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.ReplyCache;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.nfs.v4.state.Limits;
import io.flexcache.nfs.v4.state.ServerState;
import java.util.concurrent.CompletableFuture;

/** NFS version 4, whose one procedure is COMPOUND. */
public final class Nfs4Program implements Program {
    private static final int MAX_MINOR_VERSION = 2;

    private final ExportedVolume volume;
    private final ReplyCache replies;
    private final ServerState state;
    private final Namespace namespace;

    public Nfs4Program(ExportedVolume volume, ReplyCache replies, ServerState state) {
        this.volume = volume;
        this.replies = replies;
        this.state = state;
        this.namespace = new Namespace(volume);
    }

    @Override
    public int number() {
        return Nfs3Program.NUMBER;
    }

    @Override
    public int version() {
        return 4;
    }

    @Override
    public int procedures() {
        return 2;
    }

    /** A flavour is judged by each operation, since a client may keep its lease under another than its users'. */
    @Override
    public boolean accepts(Call call) {
        return volume.export().acceptsConnectionOf(call);
    }

    @Override
    public CompletableFuture<?> serve(Call call) {
        byte[] tag = call.arguments().opaque(Limits.OPAQUE_BYTES);
        long minorVersion = call.arguments().uint32();
        if (minorVersion > MAX_MINOR_VERSION) {
            call.reply().int32(Status.MINOR_VERS_MISMATCH.code()).opaque(tag).int32(0);
            return Futures.DONE;
        }
        var run = new CompoundRun(new Compound(volume, state, namespace, call, (int) minorVersion), tag);
        // Sessions keep their own replies. A call that may not use the volume changes nothing, and must get no kept
        // one.
        boolean isKept = minorVersion == 0 && volume.export().accepts(call);
        return state.site()
                .patiently(state.grace().loaded())
                .thenCompose(_ -> isKept ? replies.once(call, run::start).thenApply(_ -> true) : run.start());
    }
}
