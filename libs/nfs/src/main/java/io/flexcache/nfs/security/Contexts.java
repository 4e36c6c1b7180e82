package io.flexcache.nfs.security;

import io.flexcache.identity.kerberos.Context;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.volume.Bytes;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Optional;

/** The contexts that clients have made, by their handles. Past the bound the least recently used goes, and its client makes another. Any thread may call it. */
final class Contexts {
    static final int MAX_CONTEXTS = 16_384;

    private static final int HANDLE_BYTES = 16;

    record Entry(Bytes handle, Context keys, Credential.Kerberos credential, SequenceWindow window, long madeAt) {}

    private final SecureRandom random = new SecureRandom();
    private final LinkedHashMap<Bytes, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);
    private volatile Duration lifetime = Duration.ofMinutes(15);

    /** It holds for the contexts that exist too. */
    void setLifetime(Duration next) {
        lifetime = next;
    }

    synchronized Entry add(Context keys) {
        var handle = new byte[HANDLE_BYTES];
        random.nextBytes(handle);
        var entry = new Entry(
                Bytes.of(handle),
                keys,
                Credential.Kerberos.of(keys.principal()),
                new SequenceWindow(),
                System.nanoTime());
        entries.put(entry.handle(), entry);
        while (entries.size() > MAX_CONTEXTS) {
            entries.pollFirstEntry();
        }
        return entry;
    }

    synchronized Optional<Entry> find(Bytes handle) {
        return Optional.ofNullable(entries.get(handle));
    }

    /** The JDK does not say when a ticket ends. So a context lasts a set time, and the next needs a ticket that is still good. */
    boolean hasExpired(Entry entry) {
        return System.nanoTime() - entry.madeAt() >= lifetime.toNanos();
    }

    synchronized void remove(Entry entry) {
        entries.remove(entry.handle());
    }

    /** Those that have not expired. */
    synchronized int count() {
        entries.values().removeIf(this::hasExpired);
        return entries.size();
    }
}
