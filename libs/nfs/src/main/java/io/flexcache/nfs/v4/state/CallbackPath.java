package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A way to send a client one callback operation. */
public sealed interface CallbackPath permits Backchannel, DialledPath {
    int CB_COMPOUND = 1;
    int VERSION = 1;

    boolean isUp();

    /** Gives the operation's results; fails if the client refuses it or does not answer in time. */
    CompletableFuture<XdrReader> send(int operation, Consumer<XdrWriter> arguments);

    /** Steps over a reply's header to its first result. */
    static XdrReader results(XdrReader reply) {
        reply.int32();
        reply.bytes();
        Status.SERVERFAULT.raiseIf(reply.int32() == 0);
        return reply;
    }

    /** Steps over a result's operation and status, which must be OK. */
    static XdrReader succeeded(XdrReader results) {
        results.int32();
        Status.SERVERFAULT.raiseIf(results.int32() != Status.OK.code());
        return results;
    }
}
