package io.flexcache.nfs.rpc;

import java.util.concurrent.CompletableFuture;

/** One version of an RPC program. It is called on the event loop, and its futures complete there. */
public interface Program {
    int number();

    int version();

    /** How many procedures there are. Procedure 0 does nothing, and never reaches {@link #serve}. */
    int procedures();

    /** Whether the procedure is served. A program whose numbers have gaps says so here. */
    default boolean has(int procedure) {
        return procedure >= 0 && procedure < procedures();
    }

    /** Whether the call is protected well enough. One that is not is denied with AUTH_TOOWEAK. */
    default boolean accepts(Call call) {
        return true;
    }

    /** Writes the results to the call's reply. An {@link XdrException} is answered with GARBAGE_ARGS. */
    CompletableFuture<?> serve(Call call);
}
