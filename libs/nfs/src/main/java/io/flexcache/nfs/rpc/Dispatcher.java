package io.flexcache.nfs.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.netty.buffer.ByteBuf;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Hands each call to its program, and words the RPC layer's own answers. It belongs to the event loop, but any thread may ask whom it admits, and have it judge a call. */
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
    private final Verdict.Judge gss;

    Dispatcher(List<Program> programs, Predicate<InetAddress> admits) {
        this(programs, admits, Verdict.Judge.NONE);
    }

    Dispatcher(List<Program> programs, Predicate<InetAddress> admits, Verdict.Judge gss) {
        this.programs = programs;
        this.admits = admits;
        this.gss = gss;
    }

    /** Anyone may call procedure 0, but not in order to make a context. */
    Verdict judge(CallHeader header, ByteBuf record, InetAddress client) {
        boolean isGss = header.flavor() == Credential.RPCSEC_GSS;
        if (header.rpcVersion() != RPC_VERSION || ((header.procedure() != 0 || isGss) && !admits.test(client))) {
            return Verdict.TOO_WEAK;
        }
        return switch (header.flavor()) {
            case Credential.AUTH_NONE -> new Verdict.Pass(new Credential.None(), Envelope.PLAIN);
            case Credential.AUTH_SYS -> new Verdict.Pass(Credential.Sys.decode(header.credential()), Envelope.PLAIN);
            case Credential.RPCSEC_GSS -> gss.judge(header, record, client);
            case Credential.AUTH_TLS -> Verdict.BAD_CREDENTIAL;
            default -> Verdict.TOO_WEAK;
        };
    }

    /** Writes the whole reply, and says whether the connection may go on. */
    CompletableFuture<Boolean> dispatch(CallHeader header, Verdict verdict, Call call) {
        XdrWriter out = call.reply().int32(call.xid()).int32(REPLY);
        if (header.rpcVersion() != RPC_VERSION) {
            out.int32(DENIED).int32(RPC_MISMATCH).int32(RPC_VERSION).int32(RPC_VERSION);
            return completedFuture(false);
        }
        return switch (verdict) {
            case Verdict.Pass pass -> route(header, pass.envelope(), call);
            case Verdict.Deny deny -> deny(out, deny.status());
            case Verdict.Garbled garbled -> {
                accept(out, garbled.envelope()).int32(GARBAGE_ARGS);
                yield completedFuture(true);
            }
            case Verdict.Answer answer ->
                answer.results().handle((results, thrown) -> {
                    if (thrown == null) {
                        accept(out, results.envelope()).int32(SUCCESS);
                        call.beginResults(results.envelope());
                        out.fixed(results.encoded().toArray());
                    } else {
                        accept(out, Envelope.PLAIN).int32(SYSTEM_ERR);
                    }
                    return true;
                });
            case Verdict.Drop _ -> throw new IllegalArgumentException("A dropped call has no reply");
        };
    }

    /** The whole answer to a client that asks for TLS, by RFC 9289 section 4.1. */
    static void agreeToTls(XdrWriter out, int xid) {
        out.int32(xid)
                .int32(REPLY)
                .int32(ACCEPTED)
                .int32(Credential.AUTH_NONE)
                .string("STARTTLS")
                .int32(SUCCESS);
    }

    private static CompletableFuture<Boolean> deny(XdrWriter out, int status) {
        out.int32(DENIED).int32(AUTH_ERROR).int32(status);
        return completedFuture(true);
    }

    private static XdrWriter accept(XdrWriter out, Envelope envelope) {
        envelope.writeVerifier(out.int32(ACCEPTED));
        return out;
    }

    private CompletableFuture<Boolean> route(CallHeader request, Envelope envelope, Call call) {
        XdrWriter out = call.reply();
        for (Program program : programs) {
            if (program.number() == request.program() && program.version() == request.version()) {
                return call.procedure() == 0 || program.accepts(call)
                        ? run(program, envelope, call)
                        : deny(out, AUTH_TOOWEAK);
            }
        }
        accept(out, envelope);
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

    private static CompletableFuture<Boolean> run(Program program, Envelope envelope, Call call) {
        XdrWriter out = accept(call.reply(), envelope);
        int statusAt = out.position();
        if (!program.has(call.procedure())) {
            out.int32(PROC_UNAVAIL);
            return completedFuture(true);
        }
        out.int32(SUCCESS);
        call.beginResults(envelope);
        if (call.procedure() == 0) {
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
            call.dropResults();
            out.rewind(statusAt).int32(malformed ? GARBAGE_ARGS : SYSTEM_ERR);
            return !malformed;
        });
    }

    boolean admits(InetAddress client) {
        return admits.test(client);
    }
}
