package io.flexcache.store.tree;

import io.flexcache.store.data.Census;
import io.flexcache.store.data.Extents;
import io.flexcache.store.data.Reservations;
import io.flexcache.store.data.UnfinishedCopies;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Effect;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The inodes, and changes to them together with their entries and data. Only the loop may call it. */
public final class FileTree {
    private static final int MAX_PATH_DEPTH = 4096;

    private final Tables tables;
    private final Directories directories;
    private final Extents extents;
    private final Reservations reservations;
    private final Census census;
    private final UnfinishedCopies copies;

    /** The record that last changed each inode, oldest first, until that is durable. */
    private final SequencedMap<InodeId, Long> undurable = new LinkedHashMap<>();

    private long changeOffset;
    private Consumer<InodeId> changing = inode -> {};

    public FileTree(
            Tables tables,
            Directories directories,
            Extents extents,
            Reservations reservations,
            Census census,
            UnfinishedCopies copies) {
        this.reservations = reservations;
        this.census = census;
        this.copies = copies;
        this.tables = tables;
        this.directories = directories;
        this.extents = extents;
        changeOffset = tables.number(StoreSchema.CHANGE_OFFSET);
    }

    /** The listener hears of an inode just before its attributes are set or deleted. */
    public void beforeChange(Consumer<InodeId> listener) {
        changing = listener;
    }

    public Optional<Attributes> find(InodeId id) {
        return Optional.ofNullable(tables.get(StoreSchema.INODES, id)).map(this::raised);
    }

    private Attributes raised(Attributes stored) {
        return shifted(stored, changeOffset);
    }

    private static Attributes shifted(Attributes inode, long offset) {
        return offset == 0
                ? inode
                : inode.edit().change(inode.change() + offset).build();
    }

    /** What {@link #raiseAll} has added so far. */
    public long changeOffset() {
        return changeOffset;
    }

    /** Raises every inode's change counter, in one row. */
    public void raiseAll(long by) {
        changeOffset += by;
        tables.put(StoreSchema.CHANGE_OFFSET, changeOffset);
    }

    /** Fails with {@code STALE} when it is not there. */
    public Attributes get(InodeId id) {
        return find(id).orElseThrow(() -> new VolumeException(Failure.STALE));
    }

    /** Inodes in number order. */
    public List<Attributes> after(InodeId id, int limit) {
        return tables.rows(StoreSchema.INODES.all().after(id), limit).stream()
                .map(row -> raised(row.value()))
                .toList();
    }

    /** Sets the attributes alone, whatever they say of the size. */
    public void put(Attributes inode) {
        tables.atomically(() -> {
            changes(inode.id());
            tables.put(StoreSchema.INODES, inode.id(), shifted(inode, -changeOffset));
        });
    }

    private void changes(InodeId id) {
        changing.accept(id);
        forgetDurable();
        undurable.putLast(id, tables.log().appended() + 1);
    }

    private void forgetDurable() {
        while (!undurable.isEmpty()
                && undurable.firstEntry().getValue() <= tables.log().synced()) {
            undurable.pollFirstEntry();
        }
    }

    /** The record that last changed the inode, or zero if that is known to be durable. */
    public long lastRecordOf(InodeId id) {
        return undurable.getOrDefault(id, 0L);
    }

    /** The inodes whose latest change a crash could undo. */
    public Set<InodeId> undurable() {
        forgetDurable();
        return Collections.unmodifiableSet(undurable.keySet());
    }

    /** Forgets a file's data or a directory's entries. */
    public void dropContent(Attributes inode) {
        tables.atomically(() -> {
            if (inode.isDirectory()) {
                directories.empty(inode.id());
            } else if (inode.type() == FileType.FILE) {
                extents.delete(inode.id().value());
                reservations.release(inode.id());
            }
        });
    }

    public void delete(Attributes inode) {
        tables.atomically(() -> {
            changes(inode.id());
            dropContent(inode);
            tables.delete(StoreSchema.INODES, inode.id());
        });
    }

    /** Whether its content is being cleared away, counted or copied, so that the inode can take no effects yet. */
    public boolean isBusy(InodeId id) {
        return extents.isClearing(id.value())
                || extents.isClearing(Reservations.stream(id))
                || directories.isEmptying(id)
                || census.isCounting(id)
                || copies.involves(id);
    }

    /** Like {@link #isBusy}, for one who will wait: the inode's clearing goes ahead of those that nobody waits for. */
    public boolean awaits(InodeId id) {
        extents.hurry(id.value());
        extents.hurry(Reservations.stream(id));
        directories.hurry(id);
        return isBusy(id);
    }

    /** Whether a file that still exists is being cleared or copied, for one who will wait for all such. */
    public boolean awaitsAny() {
        return !copies.isEmpty()
                || extents.clearing().stream()
                        .map(InodeId::new)
                        .filter(id -> find(id).isPresent())
                        .anyMatch(this::awaits);
    }

    public static int dataBytes(List<Effect> effects) {
        int bytes = 0;
        for (Effect effect : effects) {
            bytes += effect instanceof Effect.WriteData write ? write.data().remaining() : 0;
        }
        return bytes;
    }

    /** Applies one plan's effects atomically, and gives the extents of the data that it wrote. */
    public List<Extent> apply(List<Effect> effects, long stamp) {
        List<Extent> written = new ArrayList<>();
        tables.atomically(dataBytes(effects), () -> {
            long oldSize = Long.MAX_VALUE;
            for (Effect effect : effects) {
                long stream = effect.inode().value();
                switch (effect) {
                    case Effect.PutInode(Attributes inode) -> {
                        if (inode.type() == FileType.FILE) {
                            oldSize = find(inode.id()).map(Attributes::size).orElse(0L);
                            resize(inode, oldSize, effects.getLast(), stamp);
                        }
                        put(inode);
                    }
                    case Effect.AddEntry(InodeId directory, Entry entry) -> directories.add(directory, entry);
                    case Effect.RemoveEntry(InodeId directory, Bytes name) ->
                        directories.find(directory, name).ifPresent(entry -> directories.remove(directory, entry));
                    case Effect.WriteData write ->
                        written.addAll(
                                write.offset() >= oldSize
                                        ? extents.fill(stream, write.offset(), write.data(), stamp)
                                        : extents.write(stream, write.offset(), write.data(), stamp));
                    case Effect.PunchHole hole -> extents.punch(stream, hole.start(), hole.end(), stamp);
                }
            }
        });
        return written;
    }

    private void resize(Attributes file, long oldSize, Effect last, long stamp) {
        long stream = file.id().value();
        long holeEnd = last instanceof Effect.WriteData write ? write.offset() : file.size();
        if (file.size() < oldSize) {
            extents.drop(stream, file.size(), Long.MAX_VALUE);
        } else if (holeEnd > oldSize) {
            extents.add(new Extent(stream, oldSize, holeEnd, new Extent.Hole(), stamp));
        }
    }

    /** The names that lead to the inode from the nearest ancestor whose path is known, or nothing if one is lacking. */
    public Optional<List<Bytes>> path(InodeId id, Map<InodeId, List<Bytes>> known) {
        return path(id, known, nameless -> Optional.empty());
    }

    /** Like {@link #path}. {@code check} hears of the inode and each folder above it before their names are read, and may throw. */
    public Optional<List<Bytes>> checkedPath(InodeId id, Consumer<InodeId> check) {
        check.accept(id);
        Deque<Bytes> names = new ArrayDeque<>();
        for (InodeId at = id; !at.equals(InodeId.ROOT); ) {
            Optional<Directories.Link> link = directories.link(at);
            if (link.isEmpty() || names.size() > MAX_PATH_DEPTH) {
                return Optional.empty();
            }
            at = link.get().directory();
            check.accept(at);
            names.push(link.get().name());
        }
        return Optional.of(List.copyOf(names));
    }

    /** Like {@link #path}, but it starts at the number of the nearest inode whose name is lacking. */
    public List<Bytes> bestPath(InodeId id, Map<InodeId, List<Bytes>> known) {
        return path(id, known, nameless -> Optional.of(Bytes.of("inode-" + nameless.value())))
                .orElseThrow();
    }

    private Optional<List<Bytes>> path(
            InodeId id, Map<InodeId, List<Bytes>> known, Function<InodeId, Optional<Bytes>> standIn) {
        Deque<Bytes> names = new ArrayDeque<>();
        InodeId at = id;
        while (!at.equals(InodeId.ROOT) && !known.containsKey(at)) {
            Optional<Directories.Link> link = link(at);
            if (link.isEmpty() || names.size() > MAX_PATH_DEPTH) {
                return standIn.apply(at)
                        .map(first ->
                                Stream.concat(Stream.of(first), names.stream()).toList());
            }
            names.push(link.get().name());
            at = link.get().directory();
        }
        return Optional.of(Stream.concat(known.getOrDefault(at, List.of()).stream(), names.stream())
                .toList());
    }

    /** One name of the inode. A stream's is its base's, a colon and its own. */
    private Optional<Directories.Link> link(InodeId id) {
        return directories
                .link(id)
                .or(() -> find(id).filter(inode -> inode.windows().isStream())
                        .flatMap(stream -> find(stream.parent()))
                        .flatMap(base -> base.windows().nameOf(id).map(name -> {
                            Directories.Link link = directories
                                    .link(base.id())
                                    .orElse(new Directories.Link(
                                            InodeId.ROOT,
                                            Bytes.of(
                                                    base.id().equals(InodeId.ROOT)
                                                            ? ""
                                                            : "inode-"
                                                                    + base.id().value())));
                            return new Directories.Link(link.directory(), streamName(link.name(), name));
                        })));
    }

    private static Bytes streamName(Bytes base, Bytes stream) {
        return Bytes.of(ByteBuffer.allocate(base.length() + 1 + stream.length())
                .put(base.toArray())
                .put((byte) ':')
                .put(stream.toArray())
                .array());
    }

    /** A path for people to read. */
    public String describe(InodeId id) {
        return describe(bestPath(id, Map.of()));
    }

    public static String describe(List<Bytes> path) {
        return path.stream().map(Bytes::toString).collect(Collectors.joining("/", "/", ""));
    }
}
