package io.flexcache.nfs.security;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.identity.kerberos.Acceptor;
import io.flexcache.identity.map.Identities;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.Rules;
import io.flexcache.nfs.rpc.CallHeader;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Envelope;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Verdict;
import io.flexcache.nfs.rpc.XdrException;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.volume.Bytes;
import io.netty.buffer.ByteBuf;
import java.net.InetAddress;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.ietf.jgss.GSSException;

/** Judges the calls that come under RPCSEC_GSS, and makes and ends their contexts. Any thread may call it. */
public final class Gss implements Verdict.Judge, AutoCloseable {
    /** Why a call that named a context was not served. */
    public enum Rejection {
        UNKNOWN_CONTEXT,
        EXPIRED_CONTEXT,
        ALTERED,
        REPLAYED
    }

    /** Active Directory's largest ticket, and room for what is around it. */
    static final int MAX_TOKEN_BYTES = 80 << 10;

    static final int MAX_PENDING_CONTEXTS = 256;

    private static final Logger LOG = Logger.getLogger(Gss.class.getName());
    private static final int VERSION = 1;
    private static final int DATA = 0;
    private static final int INIT = 1;
    private static final int CONTINUE_INIT = 2;
    private static final int DESTROY = 3;

    // Major status codes of RFC 2744.
    private static final int COMPLETE = 0;
    private static final int NO_CONTEXT = 8 << 16;
    private static final int FAILURE = 13 << 16;

    private static final Duration QUIET = Duration.ofSeconds(10);

    private final Acceptor acceptor;
    private final Identities identities;
    private final Contexts contexts = new Contexts();
    private final Map<Rejection, LongAdder> rejections = new EnumMap<>(Rejection.class);
    private final ExecutorService accepting = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_PENDING_CONTEXTS),
            Thread.ofPlatform().name("kerberos").daemon().factory());
    private long strangerLoggedAt = System.nanoTime() - QUIET.toNanos();

    public Gss(Acceptor acceptor, Identities identities) {
        this.acceptor = acceptor;
        this.identities = identities;
        Stream.of(Rejection.values()).forEach(why -> rejections.put(why, new LongAdder()));
    }

    private record Claim(int version, int action, int sequence, int service, Bytes handle) {
        static Claim decode(XdrReader in) {
            return new Claim(in.int32(), in.int32(), in.int32(), in.int32(), in.bytes());
        }
    }

    @Override
    public Verdict judge(CallHeader header, ByteBuf record, InetAddress client) {
        Claim claim;
        try {
            claim = Claim.decode(header.credential());
        } catch (XdrException _) {
            return Verdict.BAD_CREDENTIAL;
        }
        if (claim.version() != VERSION || (claim.action() != DATA && header.procedure() != 0)) {
            return Verdict.BAD_CREDENTIAL;
        }
        return switch (claim.action()) {
            case DATA, DESTROY ->
                contexts.find(claim.handle())
                        .map(context -> use(context, claim, header, record))
                        .orElseGet(() -> reject(Rejection.UNKNOWN_CONTEXT, Verdict.UNKNOWN_CONTEXT));
            case INIT -> create(record, client);
            // Kerberos needs one token, so no context is ever half made.
            case CONTINUE_INIT -> new Verdict.Answer(completedFuture(refusal(NO_CONTEXT)));
            default -> Verdict.BAD_CREDENTIAL;
        };
    }

    private Verdict use(Contexts.Entry context, Claim claim, CallHeader header, ByteBuf record) {
        var signed = new byte[header.credentialEnd()];
        record.getBytes(0, signed);
        if (header.verifierFlavor() != Credential.RPCSEC_GSS
                || !context.keys().verifies(signed, header.verifier().rest())) {
            return reject(Rejection.ALTERED, Verdict.UNKNOWN_CONTEXT);
        }
        if (claim.sequence() < 0 || contexts.hasExpired(context)) {
            return reject(Rejection.EXPIRED_CONTEXT, Verdict.SPENT_CONTEXT);
        }
        Optional<Flavor> flavor = Flavor.ofService(claim.service());
        if (flavor.isEmpty()) {
            return Verdict.BAD_CREDENTIAL;
        }
        if (!context.window().admit(claim.sequence())) {
            return reject(Rejection.REPLAYED, Verdict.DROP);
        }
        var protection = new Protection(context.keys(), flavor.get(), claim.sequence());
        if (claim.action() == DESTROY) {
            contexts.remove(context);
            return new Verdict.Answer(completedFuture(new Verdict.Results(protection, Bytes.EMPTY)));
        }
        return protection.openArguments(record)
                ? new Verdict.Pass(context.credential().under(flavor.get()), protection)
                : reject(Rejection.ALTERED, new Verdict.Garbled(protection));
    }

    private Verdict reject(Rejection why, Verdict verdict) {
        requireNonNull(rejections.get(why)).increment();
        return verdict;
    }

    private Verdict create(ByteBuf record, InetAddress client) {
        try {
            byte[] token = new XdrReader(record).opaque(MAX_TOKEN_BYTES);
            return new Verdict.Answer(
                    completedFuture(token).thenComposeAsync(shown -> accept(shown, client), accepting));
        } catch (XdrException _) {
            return new Verdict.Garbled(Envelope.PLAIN);
        }
    }

    /** A user who is new to the directory is looked for now, since the client will remember what nobody may do. */
    private CompletableFuture<Verdict.Results> accept(byte[] token, InetAddress client) {
        Acceptor.Accepted accepted;
        try {
            accepted = acceptor.accept(token, client);
        } catch (GSSException _) {
            return completedFuture(refusal(FAILURE));
        }
        Principal principal = accepted.context().principal();
        CompletableFuture<?> known = identities.current().user(principal).isPresent()
                ? Futures.DONE
                : identities.seek(principal).thenRun(() -> noteIfUnknown(principal, client));
        Bytes handle = contexts.add(accepted.context()).handle();
        var results = new Verdict.Results(
                new Protection(accepted.context(), Flavor.KRB5, SequenceWindow.SIZE),
                results(handle, COMPLETE, accepted.answer()));
        return known.thenApply(_ -> results);
    }

    /** Machines mount with principals of their own, such as nfs/HOST, which seldom need a user. */
    private synchronized void noteIfUnknown(Principal principal, InetAddress client) {
        boolean isMachine = principal.name().contains("/") || principal.name().endsWith("$");
        if (!isMachine
                && identities.current().user(principal).isEmpty()
                && System.nanoTime() - strangerLoggedAt >= QUIET.toNanos()) {
            strangerLoggedAt = System.nanoTime();
            LOG.warning(() -> "The principal %s at %s is no user of the identity map, so it runs as nobody"
                    .formatted(Rules.quoted(principal.toString()), client.getHostAddress()));
        }
    }

    private static Verdict.Results refusal(int major) {
        return new Verdict.Results(Envelope.PLAIN, results(Bytes.EMPTY, major, Bytes.EMPTY));
    }

    private static Bytes results(Bytes handle, int major, Bytes token) {
        return Bytes.of(XdrWriter.encode(out -> out.bytes(handle)
                .int32(major)
                .int32(0)
                .int32(SequenceWindow.SIZE)
                .bytes(token)));
    }

    /** How long a client may use a context before it must show its ticket again. */
    public void setLifetime(Duration lifetime) {
        contexts.setLifetime(lifetime);
    }

    public int contexts() {
        return contexts.count();
    }

    /** Since the start. */
    public long rejections(Rejection why) {
        return requireNonNull(rejections.get(why)).sum();
    }

    @Override
    public void close() {
        accepting.shutdownNow();
    }
}
