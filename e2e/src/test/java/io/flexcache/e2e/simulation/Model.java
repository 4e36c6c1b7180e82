package io.flexcache.e2e.simulation;

import io.flexcache.testkit.World;
import io.flexcache.volume.InodeId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * The file system as a set of cells: a slot of a file's data, a file's owner, a name in a directory. A cell may be seen
 * to hold a value unless a write that began after that value's write had ended has itself ended before the look began.
 */
final class Model {
    /** The value of a hole, of what lies past a file's end, and of a missing name. */
    static final long NOTHING = 0;
    /** Any inode: what a name may hold after an operation whose answer never came. */
    static final long SOMETHING = -1;

    private static final long NEVER = Long.MAX_VALUE;

    /** A write, or a look that proves that one had happened. */
    static final class Fact {
        final Site site;
        final long start;
        final Fact source;
        long value;
        long end = NEVER;
        /** It did happen, and stays. */
        boolean certain;
        /** A crash of its node may yet undo it. */
        boolean unstable;

        boolean refused;

        /** For a copy whose value no look has settled yet: the writes that its source may have shown, or null for any. */
        Supplier<List<Fact>> copied;

        Fact(Site site, long start, long value, Fact source) {
            this.site = site;
            this.start = start;
            this.value = value;
            this.source = source;
        }

        boolean holds(long seen) {
            return holds(seen, new HashSet<>());
        }

        private boolean holds(long seen, Set<Fact> visited) {
            if (copied != null) {
                List<Fact> origins = visited.add(this) ? copied.get() : List.of();
                return origins == null || origins.stream().anyMatch(fact -> fact.holds(seen, visited));
            }
            return value == seen || (value == SOMETHING && seen != NOTHING) || (seen == SOMETHING && value != NOTHING);
        }
    }

    private final World world;
    private final Map<String, List<Fact>> cells = new LinkedHashMap<>();

    /** The writes of each restore whose end is unknown. The first stands for the restore itself. */
    private final List<List<Fact>> restores = new ArrayList<>();

    Model(World world) {
        this.world = world;
    }

    private List<Fact> facts(String cell) {
        return cells.computeIfAbsent(cell, key -> {
            var first = new Fact(null, 0, NOTHING, null);
            first.end = 0;
            first.certain = true;
            var facts = new ArrayList<>(List.of(first));
            if (cell.startsWith("name")) {
                restores.forEach(writes -> facts.add(join(writes, NOTHING)));
            }
            return facts;
        });
    }

    /** From now on the write may be seen. */
    Fact begin(Site site, String cell, long value) {
        var write = new Fact(site, world.moment(), value, null);
        facts(cell).add(write);
        return write;
    }

    List<Fact> possible(String cell, long lookStart) {
        List<Fact> facts = facts(cell);
        long horizon = facts.stream()
                .filter(fact -> fact.certain && fact.end < lookStart)
                .mapToLong(fact -> fact.start)
                .max()
                .orElse(0);
        Set<Fact> confirmed = facts.stream()
                .filter(fact -> fact.source != null && fact.end >= horizon)
                .map(fact -> fact.source)
                .collect(Collectors.toSet());
        return facts.stream()
                .filter(fact ->
                        fact.source == null && !fact.refused && (fact.end >= horizon || confirmed.contains(fact)))
                .toList();
    }

    /** Makes the write a copy of whatever another cell holds at some time while the write is under way. */
    void copies(Fact write, String cell, BooleanSupplier trusted) {
        write.copied = () -> trusted.getAsBoolean()
                ? possible(cell, write.start).stream()
                        .filter(fact -> fact.start < write.end)
                        .toList()
                : null;
    }

    /** A restore writes the snapshot's cells, and empties every other name, even one that is first used later. */
    List<Fact> beginRestore(Site origin, Map<String, Long> snapshot) {
        List<Fact> writes = new ArrayList<>(List.of(new Fact(origin, world.moment(), NOTHING, null)));
        snapshot.keySet().forEach(this::facts);
        cells.forEach((cell, facts) -> {
            if (snapshot.containsKey(cell) || cell.startsWith("name")) {
                facts.add(join(writes, snapshot.getOrDefault(cell, NOTHING)));
            }
        });
        restores.add(writes);
        return writes;
    }

    private static Fact join(List<Fact> writes, long value) {
        writes.add(new Fact(writes.getFirst().site, writes.getFirst().start, value, null));
        return writes.getLast();
    }

    void endRestore(List<Fact> writes, boolean refused) {
        restores.remove(writes);
        long end = world.moment();
        for (Fact write : writes) {
            write.end = Math.min(write.end, end);
            write.refused = refused;
            write.certain = !refused;
        }
    }

    /** Checks a cell of a snapshot that was asked for at that moment. */
    void held(String snapshot, String cell, long start, long value) {
        world.require(
                possible(cell, start).stream().anyMatch(fact -> fact.holds(value)),
                "Durable and current",
                () -> "the snapshot %s has %d in %s".formatted(snapshot, value, cell));
    }

    /** Checks what a look saw; {@code own} are the writes of the operation that looked. */
    void saw(Site site, String cell, long start, long value, List<Fact> own) {
        List<Fact> possible = possible(cell, start).stream()
                .filter(fact -> !own.contains(fact))
                .toList();
        List<Fact> sources = possible.stream().filter(fact -> fact.holds(value)).toList();
        world.require(
                !sources.isEmpty(),
                promiseAbout(cell, value, possible),
                () -> "%s saw %d in %s, which can only hold %s"
                        .formatted(
                                site,
                                value,
                                cell,
                                possible.stream().map(fact -> fact.value).toList()));
        if (sources.size() == 1 && own.isEmpty()) {
            Fact source = sources.getFirst();
            var look = new Fact(site, start, value, source);
            look.end = world.moment();
            look.certain = true;
            source.end = Math.min(source.end, look.end);
            if (source.copied != null) {
                source.copied = null;
                source.value = value;
            }
            facts(cell).add(look);
        }
    }

    /** An old value is a lost write or a stale read; a value that nobody wrote is damage. */
    private String promiseAbout(String cell, long value, List<Fact> possible) {
        return facts(cell).stream().anyMatch(fact -> fact.holds(value) && !possible.contains(fact))
                ? "Durable and current"
                : "Whole";
    }

    /** What was not stable at the site may be gone, and with it the proof of those who saw it there. */
    void crashed(Site site) {
        forget(fact -> fact.site == site && (fact.unstable || !fact.certain));
    }

    /** Whatever the site acknowledged may never reach the origin. */
    void revoked(Site site) {
        forget(fact -> fact.site == site);
    }

    private void forget(Predicate<Fact> doubtful) {
        for (List<Fact> facts : cells.values()) {
            facts.removeIf(fact -> fact.source != null && (doubtful.test(fact) || doubtful.test(fact.source)));
            facts.stream().filter(doubtful).forEach(fact -> fact.certain = false);
        }
    }

    /** The names that surely hold the inode during a look that began then. */
    List<String> namesSurelyOf(InodeId inode, long lookStart) {
        return cells.keySet().stream()
                .filter(cell -> cell.startsWith("name")
                        && possible(cell, lookStart).stream().allMatch(fact -> fact.value == inode.value()))
                .toList();
    }
}
