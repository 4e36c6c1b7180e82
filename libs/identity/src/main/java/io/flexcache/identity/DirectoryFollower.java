package io.flexcache.identity;

import io.flexcache.identity.health.Health;
import io.flexcache.identity.health.HealthLog;
import io.flexcache.identity.ldap.DirectoryFailure;
import io.flexcache.identity.ldap.LdapDirectory;
import io.flexcache.identity.ldap.LdapOptions;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.Roster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives the registry all that a directory lists: now and then, and when it has a principal that the map lacks. It does so on
 * a thread of its own. Any thread may call it, and no call blocks.
 */
final class DirectoryFollower implements AutoCloseable {
    private static final Duration RETRY = Duration.ofSeconds(10);
    private static final Duration MISS_MEMORY = Duration.ofSeconds(30);
    private static final int MAX_MISSES = 4096;
    private static final int MAX_SEEKS = 64;

    private final LdapDirectory directory;
    private final Registry registry;
    private final HealthLog health = new HealthLog(Health.bad("NotRead", "The directory has not been read yet."));
    private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().name("directory").daemon().factory());
    private final Map<Principal, CompletableFuture<Void>> seeks = new HashMap<>();

    /** When each was last asked about, oldest first. */
    private final SequencedMap<Principal, Long> misses = new LinkedHashMap<>();

    private volatile boolean failing;
    private @Nullable Long readAt;

    DirectoryFollower(LdapOptions options, Registry registry) {
        directory = new LdapDirectory(options);
        this.registry = registry;
        var _ = thread.scheduleWithFixedDelay(this::readIfDue, 0, 1, TimeUnit.SECONDS);
    }

    LdapOptions options() {
        return directory.options();
    }

    Health health() {
        return health.get();
    }

    private void readIfDue() {
        if (readAt == null
                || System.nanoTime() - readAt >= options().refresh().toNanos()
                || (failing && System.nanoTime() - readAt >= RETRY.toNanos())) {
            read();
        }
    }

    private void read() {
        readAt = System.nanoTime();
        try {
            List<String> leftOut = new ArrayList<>();
            IdentityMap map = IdentityMap.of("", holdersFirst(directory.read(leftOut::add)), leftOut::add);
            synchronized (registry) {
                if (thread.isShutdown()) {
                    return;
                }
                registry.replace(Registry.Part.DIRECTORY, map);
            }
            failing = false;
            health.set(
                    leftOut.isEmpty()
                            ? Health.good(
                                    "DirectoryRead",
                                    "Read the directory. Users: %d. Groups: %d."
                                            .formatted(map.userCount(), map.groupCount()))
                            : Health.leftOut(leftOut));
        } catch (DirectoryFailure e) {
            failed(e.reason(), e);
        } catch (RuntimeException e) {
            failed("DirectoryNotUsed", e);
        }
    }

    /** A new entry that takes somebody's name, number, principal or SID must not put that somebody out. */
    private Roster holdersFirst(Roster read) {
        Roster before = registry.of(Registry.Part.DIRECTORY).roster();
        return new Roster(
                holdersFirst(
                        read.users(),
                        before.users(),
                        user -> List.of(user.name(), user.uid()),
                        user -> Stream.concat(
                                Stream.of(user.name(), user.uid(), user.sid()), user.principals().stream())),
                holdersFirst(
                        read.groups(),
                        before.groups(),
                        group -> List.of(group.name(), group.gid()),
                        group -> Stream.of(group.name(), group.gid(), group.sid())));
    }

    /** {@code who} tells whether two entries are the same one, and {@code marks} gives what no other may have. */
    private static <T> List<T> holdersFirst(
            List<T> read, List<T> before, Function<T, Object> who, Function<T, Stream<?>> marks) {
        Map<Object, Object> holders = new HashMap<>();
        for (T entry : before) {
            Object holder = who.apply(entry);
            marks.apply(entry).forEach(mark -> holders.put(mark, holder));
        }
        Map<Boolean, List<T>> byTaking = read.stream()
                .collect(Collectors.partitioningBy(entry -> marks.apply(entry)
                        .map(holders::get)
                        .anyMatch(holder -> holder != null && !holder.equals(who.apply(entry)))));
        return Stream.of(false, true)
                .flatMap(takes -> byTaking.getOrDefault(takes, List.of()).stream())
                .toList();
    }

    private void failed(String reason, Exception cause) {
        failing = true;
        health.set(Health.bad(
                reason,
                "Cannot read the directory: %s. The users that it gave before stay in effect."
                        .formatted(cause.getMessage())));
    }

    /** A directory that is failing is not waited for. */
    synchronized CompletableFuture<Void> seek(Principal principal) {
        long now = System.nanoTime();
        while (!misses.isEmpty()
                && (misses.size() >= MAX_MISSES || now - misses.firstEntry().getValue() > MISS_MEMORY.toNanos())) {
            misses.pollFirstEntry();
        }
        if (failing || thread.isShutdown() || seeks.size() == MAX_SEEKS || misses.putIfAbsent(principal, now) != null) {
            return seeks.getOrDefault(principal, CompletableFuture.allOf());
        }
        return seeks.computeIfAbsent(principal, _ -> CompletableFuture.runAsync(() -> lookFor(principal), thread));
    }

    private void lookFor(Principal principal) {
        try {
            if (!failing && registry.edition().map().user(principal).isEmpty() && directory.has(principal)) {
                read();
            }
        } catch (DirectoryFailure e) {
            failed(e.reason(), e);
        } finally {
            synchronized (this) {
                seeks.remove(principal);
            }
        }
    }

    /** It changes the registry no more once this returns. */
    @Override
    public void close() {
        synchronized (registry) {
            synchronized (this) {
                thread.shutdownNow();
            }
        }
    }
}
