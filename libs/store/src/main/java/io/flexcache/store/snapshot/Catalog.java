package io.flexcache.store.snapshot;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;

/** The snapshots that exist, those whose space is still being freed, and a restore that is under way. Only the loop may call it. */
public final class Catalog {

    private final Tables tables;
    private final NavigableMap<Long, Snapshot> live = new TreeMap<>();
    private final NavigableSet<Long> deleted = new TreeSet<>();
    private long lastId;

    public Catalog(Tables tables) {
        this.tables = tables;
        lastId = tables.number(StoreSchema.LAST_SNAPSHOT);
        for (Row<Long, Optional<Snapshot>> row : tables.rows(StoreSchema.SNAPSHOTS.all())) {
            row.value().ifPresentOrElse(snapshot -> live.put(snapshot.id(), snapshot), () -> deleted.add(row.key()));
        }
    }

    /** What the origin stamps new extents with. An extent is in no snapshot whose id is at most its stamp. */
    public long stamp() {
        return lastId;
    }

    /** Whether a snapshot has this extent of a file too. */
    public boolean holds(Extent extent) {
        return extent.stamp() < newest();
    }

    /** Those that users see, oldest first. */
    public List<Snapshot> all() {
        return live.values().stream().filter(snapshot -> !snapshot.isHidden()).toList();
    }

    public List<Snapshot> withHidden() {
        return List.copyOf(live.values());
    }

    public Optional<Snapshot> find(long id) {
        return Optional.ofNullable(live.get(id));
    }

    public Optional<Snapshot> named(String name) {
        return live.values().stream()
                .filter(snapshot -> snapshot.name().equals(name) && !snapshot.isHidden())
                .findFirst();
    }

    /** Fails with a {@link UserError} when there is none. */
    public Snapshot get(String name) {
        return named(name)
                .orElseThrow(() -> new UserError("There is no snapshot \"%s\". \"flexcache snapshot list\" shows them."
                        .formatted(Bytes.of(name))));
    }

    /** Zero if there is none. */
    public long newest() {
        return live.isEmpty() ? 0 : live.lastKey();
    }

    /** The newest that is older than this one, or zero. */
    long before(long id) {
        return requireNonNullElse(live.lowerKey(id), 0L);
    }

    /** No file that exists may be in the middle of being cleared: what is left of it would be taken for part of the snapshot. */
    public Snapshot take(String name, String owner, Instant now) {
        var snapshot = new Snapshot(lastId + 1, name, owner, now);
        tables.atomically(() -> {
            tables.put(StoreSchema.SNAPSHOTS, snapshot.id(), Optional.of(snapshot));
            tables.put(StoreSchema.LAST_SNAPSHOT, snapshot.id());
            changed(snapshot, now);
        });
        lastId = snapshot.id();
        live.put(lastId, snapshot);
        return snapshot;
    }

    /** A time for a new snapshot, by which it can be told from all the others. */
    public Instant timeFor(Instant now) {
        return live.isEmpty() || now.isAfter(live.lastEntry().getValue().created())
                ? now
                : live.lastEntry().getValue().created().plusNanos(1);
    }

    /** The newest of that time. */
    public Optional<Snapshot> takenAt(Instant time) {
        return live.descendingMap().values().stream()
                .filter(snapshot -> snapshot.created().equals(time))
                .findFirst();
    }

    /** To users it is gone. */
    public void hide(Snapshot snapshot, Instant now) {
        var hidden = new Snapshot(snapshot.id(), Snapshot.HIDDEN, "", snapshot.created());
        tables.atomically(() -> {
            tables.put(StoreSchema.SNAPSHOTS, snapshot.id(), Optional.of(hidden));
            changed(snapshot, now);
        });
        live.put(snapshot.id(), hidden);
    }

    /** Leaves so many ids unused, since another timeline may have given them out. */
    public void skipIds(long count) {
        lastId += count;
        tables.put(StoreSchema.LAST_SNAPSHOT, lastId);
    }

    /** It is gone at once, and its space is freed in the background. No restore may be under way. */
    public void delete(Snapshot snapshot, Instant now) {
        tables.atomically(() -> {
            tables.put(StoreSchema.SNAPSHOTS, snapshot.id(), Optional.empty());
            changed(snapshot, now);
        });
        live.remove(snapshot.id());
        deleted.add(snapshot.id());
    }

    private void changed(Snapshot snapshot, Instant now) {
        if (snapshot.isHidden()) {
            return;
        }
        Instant next = lastChange().plusNanos(1000);
        tables.put(StoreSchema.SNAPSHOTS_CHANGED, now.isAfter(next) ? now : next);
    }

    /** When a snapshot was last taken or deleted. It always rises, by a microsecond or more. */
    public Instant lastChange() {
        return requireNonNullElse(tables.get(StoreSchema.SNAPSHOTS_CHANGED), Instant.EPOCH);
    }

    /** Whether deleted snapshots still hold space. */
    public boolean isReclaiming() {
        return !deleted.isEmpty();
    }

    long oldestDeleted() {
        return deleted.first();
    }

    void reclaimed(long id) {
        tables.delete(StoreSchema.SNAPSHOTS, id);
        deleted.remove(id);
    }

    /** While there is one, the tree is partly that snapshot's and must not be shown. */
    public Optional<Snapshot> restoring() {
        return find(tables.number(StoreSchema.RESTORING));
    }

    public void beginRestore(Snapshot snapshot) {
        tables.put(StoreSchema.RESTORING, snapshot.id());
    }

    public void endRestore() {
        tables.delete(StoreSchema.RESTORING);
    }
}
