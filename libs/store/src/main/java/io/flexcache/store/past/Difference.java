package io.flexcache.store.past;

import io.flexcache.store.Store;
import io.flexcache.store.data.Extents;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.Version;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What changed between two snapshots, by inode and in bounded steps. It reads only the versions between them, so its cost
 * follows the change and not the volume. Both must stay while it is used. Only the loop may call it.
 */
public final class Difference {
    private static final int ENTRIES_PER_STEP = 256;
    private static final int BYTES_PER_STEP = 8 * Extents.BLOCK_BYTES;

    /** The parts of one inode's change, in order. They are sent by their places. */
    public enum Phase {
        BEGIN,
        REMOVALS,
        CONTENT,
        END
    }

    /** Where a step begins: with the first inode past this one, or within it. */
    public record Spot(InodeId inode, Phase phase, long offset) {
        public static final Spot START = new Spot(new InodeId(0), Phase.BEGIN, 0);
    }

    /** One change to an inode. */
    public sealed interface Change {}

    /** A file's come before its data, and a directory's after its names. */
    public record Put(Attributes inode) implements Change {}

    public record Gone() implements Change {}

    public record Removed(Bytes name) implements Change {}

    public record Added(Entry entry) implements Change {}

    /** Extents that follow each other. */
    public record Written(List<Extent> extents) implements Change {}

    /** {@code before} is the inode in the older snapshot. The changes are of {@code next}'s inode. */
    public record Step(Optional<Attributes> before, List<Change> changes, Spot next) {}

    private final Store store;
    private final long older;
    private final long newer;
    private final PastTree target;

    /** With zero for the older, all of the newer has changed. */
    public Difference(Store store, long older, long newer) {
        this.store = store;
        this.older = older;
        this.newer = newer;
        target = new PastTree(store, newer);
    }

    /** Nothing at the end. */
    public Optional<Step> step(Spot from) {
        Optional<InodeId> inode = from.phase == Phase.BEGIN ? inodeAfter(from.inode) : Optional.of(from.inode);
        return inode.map(id -> step(new Spot(id, from.phase, from.offset), was(id), target.asItWas(id)));
    }

    private Optional<Attributes> was(InodeId id) {
        return older == 0 ? Optional.empty() : new PastTree(store, older).asItWas(id);
    }

    private Optional<InodeId> inodeAfter(InodeId last) {
        return older > 0
                ? store.versions().changedAfter(last, older, newer)
                : Stream.concat(
                                store.tree().after(last, 1).stream().map(Attributes::id),
                                store.versions().inodeAfter(last).stream())
                        .min(Comparator.naturalOrder());
    }

    private Step step(Spot at, Optional<Attributes> was, Optional<Attributes> now) {
        var following = new Spot(at.inode, Phase.BEGIN, 0);
        boolean isDirectory = now.or(() -> was).filter(Attributes::isDirectory).isPresent();
        List<Change> whole = now.<Change>map(Put::new).or(() -> was.map(_ -> new Gone())).stream()
                .toList();
        return switch (at.phase) {
            case BEGIN ->
                isDirectory
                        ? new Step(was, List.of(), new Spot(at.inode, Phase.REMOVALS, 0))
                        : new Step(
                                was,
                                whole,
                                now.filter(file -> file.type() == FileType.FILE && file.size() > 0)
                                                .isPresent()
                                        ? new Spot(at.inode, Phase.CONTENT, 0)
                                        : following);
            case REMOVALS -> names(at, was, removed(at, was), entry -> new Removed(entry.name()), Phase.CONTENT);
            case CONTENT ->
                isDirectory
                        ? names(at, was, added(at, was, now), Added::new, Phase.END)
                        : data(at, was, now.orElseThrow());
            case END -> new Step(was, whole, following);
        };
    }

    /** What the inode lost between the two. */
    private Stream<Version> losses(InodeId inode) {
        return store.versions().from(inode, older).stream().filter(version -> version.snapshot() < newer);
    }

    private List<Entry> removed(Spot at, Optional<Attributes> was) {
        return was.stream()
                .flatMap(directory -> losses(at.inode)
                        .flatMap(version ->
                                store
                                        .directories()
                                        .list(version.shadowDirectory(), at.offset, ENTRIES_PER_STEP)
                                        .stream())
                        .filter(entry -> entry.cookie() <= directory.lastCookie()))
                .sorted(Comparator.comparingLong(Entry::cookie))
                .limit(ENTRIES_PER_STEP)
                .toList();
    }

    /** Cookies rise in the order of creation. */
    private List<Entry> added(Spot at, Optional<Attributes> was, Optional<Attributes> now) {
        long after = Math.max(at.offset, was.map(Attributes::lastCookie).orElse(0L));
        return now.stream()
                .flatMap(directory -> target.list(directory, after, ENTRIES_PER_STEP).stream())
                .map(entry -> new Entry(entry.name(), new InodeId(entry.inode().value()), entry.type(), entry.cookie()))
                .toList();
    }

    private static Step names(
            Spot at, Optional<Attributes> was, List<Entry> entries, Function<Entry, Change> change, Phase then) {
        return new Step(
                was,
                entries.stream().map(change).toList(),
                entries.size() < ENTRIES_PER_STEP
                        ? new Spot(at.inode, then, 0)
                        : new Spot(at.inode, at.phase, entries.getLast().cookie()));
    }

    /** Extents cover a file without a gap, so what changed within its old size is what it lost. */
    private Step data(Spot at, Optional<Attributes> was, Attributes file) {
        long common = Math.min(file.size(), was.map(Attributes::size).orElse(0L));
        Optional<Extent> lost = losses(at.inode)
                .flatMap(version -> store.extents().stored(version.shadow(), at.offset, common, 1).stream())
                .filter(_ -> at.offset < common)
                .map(extent -> extent.clip(at.offset, common))
                .min(Comparator.comparingLong(Extent::start));
        long start = lost.map(Extent::start).orElse(Math.max(at.offset, common));
        long end = lost.map(Extent::end).orElse(file.size());
        if (start >= end) {
            return new Step(was, List.of(), new Spot(at.inode, Phase.BEGIN, 0));
        }
        Extent first = target.at(file, start);
        List<Extent> extents = first.hasData()
                ? target.extents(
                        file, start, start + Math.min(end - start, BYTES_PER_STEP - start % Extents.BLOCK_BYTES))
                : List.of(first.clip(start, end));
        long reached = extents.getLast().end();
        return new Step(
                was,
                List.of(new Written(extents)),
                reached < file.size()
                        ? new Spot(at.inode, Phase.CONTENT, reached)
                        : new Spot(at.inode, Phase.BEGIN, 0));
    }
}
