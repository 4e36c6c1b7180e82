package io.flexcache.smb.logon;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.identity.kerberos.Acceptor;
import io.flexcache.identity.map.Identities;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.Rules;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.Futures;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.logging.Logger;

/** Runs logons on a thread of their own, and counts and logs those that are refused. Any thread may call it. */
public final class Logons implements AutoCloseable {
    /** What the server calls itself. Clients reach it under any name. */
    public static final String SERVER_NAME = "FLEXCACHE";

    private static final Logger LOG = Logger.getLogger(Logons.class.getName());
    private static final Duration QUIET = Duration.ofSeconds(10);

    /** Connections bound their own logons, but a closed one leaves its token here. */
    private static final int MAX_WAITING = 512;

    private final Identities identities;
    private final Optional<Acceptor> acceptor;
    private final Supplier<Admission> admission;
    private final FailedLogons failures = new FailedLogons(System::nanoTime);
    private final Map<Denial, Long> denials = new EnumMap<>(Denial.class);
    private final Map<Denial, Long> loggedAt = new EnumMap<>(Denial.class);
    private final Map<List<String>, Bytes> offers = new ConcurrentHashMap<>();

    private final ExecutorService thread = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_WAITING),
            Thread.ofPlatform().name("smb-logon").daemon().factory());

    public Logons(Identities identities, Optional<Acceptor> acceptor, Supplier<Admission> admission) {
        this.identities = identities;
        this.acceptor = acceptor;
        this.admission = admission;
    }

    /** The token that tells a client which mechanisms to try. */
    public byte[] offer() {
        List<String> mechanisms = new ArrayList<>();
        if (acceptor.isPresent()) {
            mechanisms.addAll(List.of(SpnegoTokens.MICROSOFT_KERBEROS, SpnegoTokens.KERBEROS));
        }
        if (admission.get().passwords()) {
            mechanisms.add(SpnegoTokens.NTLM);
        }
        return offers.computeIfAbsent(mechanisms, each -> Bytes.of(SpnegoTokens.offer(each)))
                .toArray();
    }

    public Logon begin(InetAddress client) {
        var dialogue = new Dialogue(name -> mechanism(name, client));
        return token -> onThread(() -> dialogue.accept(token))
                .thenCompose(this::admitted)
                .thenApply(step -> {
                    if (step instanceof Step.Denied denied) {
                        note(denied, client);
                    }
                    return step;
                });
    }

    private CompletableFuture<Step> onThread(Supplier<Step> step) {
        try {
            return CompletableFuture.supplyAsync(step, thread);
        } catch (RejectedExecutionException _) {
            return completedFuture(new Step.Denied(Denial.BUSY, ""));
        }
    }

    private Optional<Mechanism> mechanism(String name, InetAddress client) {
        Admission now = admission.get();
        return switch (name) {
            case SpnegoTokens.KERBEROS, SpnegoTokens.MICROSOFT_KERBEROS ->
                acceptor.map(keys -> new Kerberos(keys, client));
            case SpnegoTokens.NTLM ->
                now.passwords() ? Optional.of(new Ntlm(identities, failures, client, now.guests())) : Optional.empty();
            default -> Optional.empty();
        };
    }

    /** A principal that is new to the directory is looked for first. */
    private CompletableFuture<Step> admitted(Step step) {
        if (!(step instanceof Step.Done done)) {
            return completedFuture(step);
        }
        CompletableFuture<Void> known = done.account() instanceof Account.Ticket ticket
                        && ticket.user(identities.current()).isEmpty()
                ? identities.seek(ticket.principal())
                : Futures.done();
        String name = done.account() instanceof Account.Ticket(Principal principal) ? principal.toString() : "";
        return known.thenApply(_ -> admission.get().admits(done.account(), identities.current())
                ? done
                : new Step.Denied(
                        done.account() instanceof Account.Anonymous ? Denial.NO_NAME : Denial.UNKNOWN_USER, name));
    }

    /** Counts a refusal, and logs it unless one of its kind has just been. */
    public synchronized void note(Step.Denied denied, InetAddress client) {
        denials.merge(denied.why(), 1L, Long::sum);
        long now = System.nanoTime();
        if (now - loggedAt.getOrDefault(denied.why(), now - QUIET.toNanos()) >= QUIET.toNanos()) {
            loggedAt.put(denied.why(), now);
            LOG.warning(() -> "Refused an SMB logon%s from %s: %s"
                    .formatted(
                            denied.name().isEmpty() ? "" : " as " + Rules.quoted(denied.name()),
                            client.getHostAddress(),
                            denied.why().cause()));
        }
    }

    /** Since the start. */
    public synchronized long denials(Denial why) {
        return denials.getOrDefault(why, 0L);
    }

    @Override
    public void close() {
        thread.close();
    }
}
