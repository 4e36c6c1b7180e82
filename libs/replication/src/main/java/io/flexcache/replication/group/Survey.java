package io.flexcache.replication.group;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Dialer;
import io.flexcache.replication.talk.Topic;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.loop.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps asking the other replicas how they are, and tells them the same. Any thread may call it. */
public final class Survey {
    private static final Duration TICK = Duration.ofMillis(100);
    private static final Duration PERIOD = Duration.ofSeconds(1);
    private static final Duration PATIENCE = Duration.ofSeconds(2);
    private static final Duration FRESH = Duration.ofSeconds(4);

    /** Another replica: its latest report, or why there is none. */
    public record Other(String name, Address address, Optional<Report> report, String failure) {}

    private record Heard(Report report, long at) {
        boolean isFresh() {
            return System.nanoTime() - at < FRESH.toNanos();
        }
    }

    private final String self;
    private final Supplier<Roster> roster;
    private final Supplier<Report> own;
    private final Dialer dialer;
    private final Map<String, Heard> heard = new ConcurrentHashMap<>();
    private final Map<String, String> failures = new ConcurrentHashMap<>();
    private final Set<String> beingAsked = ConcurrentHashMap.newKeySet();
    private volatile Map<String, Address> known = Map.of();

    public Survey(String self, Supplier<Roster> roster, Supplier<Report> own, Dialer dialer) {
        this.self = self;
        this.roster = roster;
        this.own = own;
        this.dialer = dialer;
    }

    public void start(Desk desk) {
        desk.answer(Topic.REPORT, request -> {
            note(Report.decode(request));
            return own.get().encode(new Encoder()).toArray();
        });
        known = targets();
        Thread.ofPlatform().daemon().name("replica-survey").start(this::run);
    }

    private void run() {
        Map<String, Heard> told = new HashMap<>();
        while (true) {
            Monitors.pause(TICK);
            Report mine = own.get();
            if (known.keySet().stream().allMatch(name -> isUpToDate(told.get(name), mine)) && !known.isEmpty()) {
                continue;
            }
            known = targets();
            told.keySet().retainAll(known.keySet());
            known.forEach((name, address) -> {
                if (!isUpToDate(told.get(name), mine) && beingAsked.add(name)) {
                    told.put(name, new Heard(mine, System.nanoTime()));
                    Futures.always(ask(name, address), () -> beingAsked.remove(name));
                }
            });
        }
    }

    private static boolean isUpToDate(@Nullable Heard told, Report mine) {
        return told != null && System.nanoTime() - told.at < PERIOD.toNanos() && !mine.isNewsAfter(told.report);
    }

    /** The list, the members that any replica knows, and whoever has called lately. */
    private Map<String, Address> targets() {
        heard.values().removeIf(each -> !each.isFresh());
        Map<String, Address> all = new TreeMap<>();
        Report mine = own.get();
        Stream.concat(Stream.of(mine), reports().stream().filter(Report::leads))
                .flatMap(report -> report.members().stream())
                .forEach(member -> all.put(member.name(), member.address()));
        all.putAll(roster.get().addresses());
        reports().forEach(report -> all.put(report.name(), report.who().address()));
        all.remove(self);
        failures.keySet().retainAll(all.keySet());
        return all;
    }

    /** Asks all now, and returns when each has answered or failed. */
    public void refresh() {
        targets().entrySet().stream()
                .map(each -> ask(each.getKey(), each.getValue()))
                .toList()
                .forEach(CompletableFuture::join);
    }

    private CompletableFuture<Void> ask(String name, Address address) {
        return CompletableFuture.runAsync(
                () -> {
                    try {
                        Report report = Report.decode(new Decoder(
                                dialer.ask(address, Topic.REPORT, own.get().encode(new Encoder()), PATIENCE)));
                        if (!report.name().equals(name)) {
                            throw new IOException("the replica there is " + report.name());
                        }
                        note(report);
                    } catch (IOException e) {
                        failures.put(name, String.valueOf(e.getMessage()));
                        heard.remove(name);
                    }
                },
                Thread::startVirtualThread);
    }

    private void note(Report report) {
        if (!report.name().equals(self)
                && (heard.size() < 2 * Roster.MAX_REPLICAS || heard.containsKey(report.name()))) {
            heard.put(report.name(), new Heard(report, System.nanoTime()));
            failures.remove(report.name());
        }
    }

    /** Of those that have answered lately. */
    public List<Report> reports() {
        return heard.values().stream()
                .filter(Heard::isFresh)
                .map(Heard::report)
                .sorted(Comparator.comparing(Report::name))
                .toList();
    }

    public List<Other> others() {
        return known.entrySet().stream()
                .map(each -> new Other(
                        each.getKey(),
                        each.getValue(),
                        Optional.ofNullable(heard.get(each.getKey()))
                                .filter(Heard::isFresh)
                                .map(Heard::report),
                        failures.getOrDefault(each.getKey(), "it has not answered")))
                .toList();
    }

    /** Another replica that leads this group; for a folder in none, one that leads a group which nobody has superseded. */
    public Optional<Report> leaderOf(Lineage lineage) {
        return View.leaderAmong(
                reports().stream()
                        .filter(report -> superseding(report.lineage()).isEmpty()),
                lineage);
    }

    public Optional<Report> superseding(Lineage lineage) {
        return reports().stream()
                .filter(report -> report.lineage().supersedes(lineage))
                .findAny();
    }
}
