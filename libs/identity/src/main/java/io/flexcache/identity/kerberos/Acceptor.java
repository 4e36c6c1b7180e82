package io.flexcache.identity.kerberos;

import static java.util.Objects.requireNonNull;

import io.flexcache.identity.health.Health;
import io.flexcache.identity.health.HealthLog;
import io.flexcache.identity.health.WatchedFiles;
import io.flexcache.identity.map.Principal;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.LongAdder;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.security.auth.Subject;
import javax.security.auth.kerberos.KerberosKey;
import org.ietf.jgss.GSSContext;
import org.ietf.jgss.GSSCredential;
import org.ietf.jgss.GSSException;
import org.ietf.jgss.GSSManager;
import org.ietf.jgss.Oid;
import org.jspecify.annotations.Nullable;

/** Accepts tickets for any principal of a keytab. Any thread may call it, but not a loop: each call may take a while. */
public final class Acceptor {
    private static final Logger LOG = Logger.getLogger(Acceptor.class.getName());
    private static final String KERBEROS_MECHANISM = "1.2.840.113554.1.2.2";

    /** How long a refusal that needs an administrator is reported, unless a ticket is accepted or the keytab changes first. */
    private static final Duration FAULT_MEMORY = Duration.ofMinutes(10);

    private static final Duration QUIET = Duration.ofSeconds(10);
    private static final int PRINCIPALS_SHOWN = 4;

    /** A context, and the token that tells the client of it. */
    public record Accepted(Context context, Bytes answer) {}

    /** The realms are the keytab's. The service that a ticket names is not signed, and Java may accept any name there. */
    private record Keys(GSSCredential credential, Set<String> realms) {}

    private record Fault(Health health, long at) {}

    private final Path path;
    private final WatchedFiles file;
    private final HealthLog keytab = new HealthLog(Health.bad("NotRead", "The keytab has not been read yet."));
    private final Map<Refusal, LongAdder> refusals = new EnumMap<>(Refusal.class);
    private final Map<Refusal, Long> loggedAt = new EnumMap<>(Refusal.class);
    private volatile @Nullable Keys inUse;
    private volatile @Nullable Fault fault;

    /** A keytab that cannot be used shows in {@link #health}. */
    public Acceptor(Path path) {
        this.path = path;
        file = new WatchedFiles(List.of(path));
        Stream.of(Refusal.values()).forEach(refusal -> refusals.put(refusal, new LongAdder()));
        checkKeytab();
    }

    /** Reads the keytab again, if it has changed. One that is wrong leaves the keys as they were. */
    public void checkKeytab() {
        try {
            file.ifChanged(contents -> use(Keytab.keys(contents.getFirst())));
        } catch (UserError e) {
            keytab.set(Health.bad(
                    "BadKeytab",
                    "Cannot use the keytab %s: %s. %s"
                            .formatted(
                                    path,
                                    e.getMessage(),
                                    inUse == null
                                            ? "No ticket is accepted."
                                            : "The keys that it had before stay in use.")));
        }
    }

    private void use(List<KerberosKey> keys) {
        var subject = new Subject(true, Set.of(), Set.of(), new LinkedHashSet<>(keys));
        try {
            GSSCredential credential = Subject.callAs(
                    subject,
                    () -> GSSManager.getInstance()
                            .createCredential(
                                    null,
                                    GSSCredential.INDEFINITE_LIFETIME,
                                    new Oid(KERBEROS_MECHANISM),
                                    GSSCredential.ACCEPT_ONLY));
            inUse = new Keys(
                    credential,
                    keys.stream().map(key -> key.getPrincipal().getRealm()).collect(Collectors.toSet()));
        } catch (CompletionException e) {
            throw new UserError("Java does not take its keys: " + e.getMessage(), e);
        }
        fault = null;
        List<String> names = keys.stream()
                .map(key -> key.getPrincipal().getName() + " (version " + key.getVersionNumber() + ")")
                .distinct()
                .toList();
        String shown = String.join(", ", names.subList(0, Math.min(names.size(), PRINCIPALS_SHOWN)))
                + (names.size() > PRINCIPALS_SHOWN ? " and others" : "");
        keytab.set(
                names.stream().anyMatch(name -> name.startsWith("nfs/") || name.startsWith("cifs/"))
                        ? Health.good("KeytabRead", "The keytab %s has keys of %s.".formatted(path, shown))
                        : Health.bad(
                                "NoServiceKey",
                                "The keytab %s has keys of %s, but NFS clients ask for nfs/HOST@REALM, and SMB clients for cifs/HOST@REALM. Export those principals' keys."
                                        .formatted(path, shown)));
    }

    /** Takes a client's first token, which is all that Kerberos needs. {@code client} is for messages. */
    public Accepted accept(byte[] token, InetAddress client) throws GSSException {
        Keys keys = inUse;
        try {
            if (keys == null) {
                throw new GSSException(GSSException.NO_CRED, -1, "Cannot find key");
            }
            Accepted accepted = establish(keys, token);
            fault = null;
            return accepted;
        } catch (GSSException e) {
            refused(e, client);
            throw e;
        }
    }

    private static Accepted establish(Keys keys, byte[] token) throws GSSException {
        GSSContext gss = GSSManager.getInstance().createContext(keys.credential());
        byte[] answer;
        try {
            answer = gss.acceptSecContext(token, 0, token.length);
        } catch (RuntimeException malformed) {
            throw new GSSException(GSSException.DEFECTIVE_TOKEN, -1, malformed.toString());
        }
        if (!gss.isEstablished()) {
            throw new GSSException(GSSException.DEFECTIVE_TOKEN);
        }
        var principal = Principal.of(gss.getSrcName().toString(), keys.realms());
        return new Accepted(new Context(gss, principal), answer == null ? Bytes.EMPTY : Bytes.of(answer));
    }

    private synchronized void refused(GSSException failure, InetAddress client) {
        Refusal refusal = Refusal.of(failure);
        requireNonNull(refusals.get(refusal)).increment();
        var health = Health.bad(
                refusal.reason(),
                "Refused a Kerberos ticket from %s: %s. Java says: %s"
                        .formatted(client.getHostAddress(), refusal.cause(), failure.getMessage()));
        long now = System.nanoTime();
        if (refusal.isFault()) {
            fault = new Fault(health, now);
        }
        if (now - loggedAt.getOrDefault(refusal, now - QUIET.toNanos()) >= QUIET.toNanos()) {
            loggedAt.put(refusal, now);
            LOG.warning(health::message);
        }
    }

    public Health health() {
        Fault last = fault;
        return keytab.get().ready() && last != null && System.nanoTime() - last.at() < FAULT_MEMORY.toNanos()
                ? last.health()
                : keytab.get();
    }

    /** Since the start. */
    public long refusals(Refusal refusal) {
        return requireNonNull(refusals.get(refusal)).sum();
    }
}
