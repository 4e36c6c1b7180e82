package io.flexcache.nfs.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Hands each call to its program, and words the RPC layer's own answers. It belongs to the event loop, but any thread may ask whom it admits. */
final class Dispatcher {
    static final int RPC_VERSION = 2;
    static final int CALL = 0;
    static final int SUCCESS = 0;
    private static final Logger LOG = Logger.getLogger(Dispatcher.class.getName());
    private static final int REPLY = 1;
    private static final int ACCEPTED = 0;
    private static final int DENIED = 1;
    private static final int PROG_UNAVAIL = 1;
    private static final int PROG_MISMATCH = 2;
    private static final int PROC_UNAVAIL = 3;
    private static final int GARBAGE_ARGS = 4;
    private static final int SYSTEM_ERR = 5;
    private static final int RPC_MISMATCH = 0;
    private static final int AUTH_ERROR = 1;
    private static final int AUTH_TOOWEAK = 5;

    private final List<Program> programs;
    private final Predicate<InetAddress> admits;

    Dispatcher(List<Program> programs, Predicate<InetAddress> admits) {
        this.programs = programs;
        this.admits = admits;
    }

    /** A call's header. A flavour of credential that we do not know reads as none, and is then refused. */
    record Request(int rpcVersion, int program, int version, int procedure, int flavor, Credential credential) {
        static Request decode(XdrReader in) {
            int rpcVersion = in.int32();
            int program = in.int32();
            int version = in.int32();
            int procedure = in.int32();
            int flavor = in.int32();
            XdrReader body = in.nested(Credential.MAX_BYTES);
            in.int32();
            in.nested(Credential.MAX_BYTES);
            Credential credential = flavor == Credential.AUTH_SYS ? Credential.Sys.decode(body) : new Credential.None();
            return new Request(rpcVersion, program, version, procedure, flavor, credential);
        }
    }

    /** Writes the whole reply, and says whether the connection may go on. */
    CompletableFuture<Boolean> dispatch(Request request, Call call) {
        XdrWriter out = call.reply().int32(call.xid()).int32(REPLY);
        if (request.rpcVersion() != RPC_VERSION) {
            out.int32(DENIED).int32(RPC_MISMATCH).int32(RPC_VERSION).int32(RPC_VERSION);
            return completedFuture(false);
        }
        boolean admitted = request.procedure() == 0 || admits.test(call.peer());
        if (!admitted || (request.flavor() != Credential.AUTH_NONE && request.flavor() != Credential.AUTH_SYS)) {
            out.int32(DENIED).int32(AUTH_ERROR).int32(AUTH_TOOWEAK);
            return completedFuture(true);
        }
        out.int32(ACCEPTED).int32(Credential.AUTH_NONE).int32(0);
        for (Program program : programs) {
            if (program.number() == request.program() && program.version() == request.version()) {
                return run(program, call);
            }
        }
        var versions = programs.stream()
                .filter(p -> p.number() == request.program())
                .mapToInt(Program::version)
                .summaryStatistics();
        if (versions.getCount() == 0) {
            out.int32(PROG_UNAVAIL);
        } else {
            out.int32(PROG_MISMATCH).int32(versions.getMin()).int32(versions.getMax());
        }
        return completedFuture(true);
    }

    private static CompletableFuture<Boolean> run(Program program, Call call) {
        XdrWriter out = call.reply();
        int statusAt = out.position();
        boolean known = program.has(call.procedure());
        out.int32(known ? SUCCESS : PROC_UNAVAIL);
        if (!known || call.procedure() == 0) {
            return completedFuture(true);
        }
        return Futures.attempt(() -> program.serve(call)).handle((_, thrown) -> {
            if (thrown == null) {
                return true;
            }
            boolean malformed = Futures.cause(thrown) instanceof XdrException;
            if (!malformed) {
                LOG.log(Level.SEVERE, "A call failed unexpectedly", thrown);
            }
            out.rewind(statusAt).int32(malformed ? GARBAGE_ARGS : SYSTEM_ERR);
            return !malformed;
        });
    }

    boolean admits(InetAddress client) {
        return admits.test(client);
    }
}
