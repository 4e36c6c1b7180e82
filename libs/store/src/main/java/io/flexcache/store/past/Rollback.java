package io.flexcache.store.past;

import io.flexcache.store.Store;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.store.schema.Version;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Makes the tree what a snapshot has, visiting only the inodes that have changed since. Later snapshots stay as they
 * are. After a crash it can start again from the beginning. Meanwhile nothing else may change the tree but to delete a
 * nameless inode, and no snapshot may be taken or reclaimed. Only the loop may call it.
 */
public final class Rollback {
    private static final long DONE = -1;

    /** A bounded part of the work on one inode. */
    private interface Pass {
        /** Gives the offset or cookie to go on from, or {@code DONE}. */
        long run(long from);
    }

    private final Store store;
    private final long snapshot;
    private final Instant now;
    private final Consumer<InodeId> restoring;
    private final int limit;
    private final Deque<Pass> passes = new ArrayDeque<>();
    private InodeId inode = new InodeId(0);
    private long position;

    /** {@code restoring} hears of each inode that the snapshot has, in the record that first changes it. */
    public Rollback(Store store, Snapshot snapshot, Instant now, Consumer<InodeId> restoring) {
        this.store = store;
        this.snapshot = snapshot.id();
        this.now = now;
        this.restoring = restoring;
        limit = store.geometry().rowsPerStep();
    }

    /** Takes one step, and says whether there was one to take. It throws {@link NotYet} while the store is behind. */
    public boolean step() {
        if (!passes.isEmpty()) {
            store.requireReadyFor(List.of());
            store.tables().atomically(() -> position = passes.element().run(position));
            if (position == DONE) {
                passes.remove();
                position = 0;
            }
            return true;
        }
        Optional<InodeId> next = store.versions().inodeAfter(inode);
        if (next.isPresent()) {
            store.requireReadyFor(List.of(next.get()));
            inode = next.get();
            store.tables().atomically(this::begin);
        }
        return next.isPresent();
    }

    private void begin() {
        List<Version> versions = store.versions().from(inode, snapshot);
        if (versions.isEmpty()) {
            return;
        }
        Attributes past = versions.getFirst().was();
        if (past == null || past.links() == 0) {
            // A nameless file is left to those who have it open.
            store.tree().find(inode).filter(present -> present.links() > 0).ifPresent(present -> {
                if (present.isDirectory()) {
                    passes.add(this::removeEntries);
                }
                passes.add(_ -> {
                    store.tree().delete(present);
                    return DONE;
                });
            });
            return;
        }
        restoring.accept(inode);
        store.reservations().release(inode);
        store.tree().put(renewed(past, versions));
        if (past.isDirectory()) {
            passes.add(from -> removeEntries(Math.max(from, past.lastCookie())));
            versions.forEach(version -> passes.add(from -> addEntries(version, past, from)));
        } else if (past.type() == FileType.FILE) {
            passes.add(this::dropExtents);
            versions.forEach(version -> passes.add(from -> addExtents(version, from)));
        }
    }

    /** Neither the change counter nor the cookies go back, so no copy of any earlier state is taken for this one. */
    private Attributes renewed(Attributes past, List<Version> versions) {
        List<Attributes> states = Stream.concat(
                        versions.stream().map(Version::was).filter(Objects::nonNull), store.tree().find(inode).stream())
                .toList();
        long epoch = states.stream().mapToLong(Attributes::change).max().orElseThrow() & -Attributes.CHANGE_EPOCH_STEP;
        long micros = ChronoUnit.MICROS.between(Instant.EPOCH, now) % Attributes.CHANGE_EPOCH_STEP;
        return past.edit()
                .windows(past.windows().withDoomed(false))
                .changed(now)
                .change(epoch + Attributes.CHANGE_EPOCH_STEP + micros)
                .lastCookie(
                        states.stream().mapToLong(Attributes::lastCookie).max().orElseThrow())
                .build();
    }

    private long removeEntries(long afterCookie) {
        List<Entry> entries = store.directories().list(inode, afterCookie, limit);
        entries.forEach(entry -> store.directories().remove(inode, entry));
        return entries.size() < limit ? DONE : entries.getLast().cookie();
    }

    /** They get new cookies, or the snapshots that lack them would take them for their own. */
    private long addEntries(Version version, Attributes past, long afterCookie) {
        List<Entry> entries = store.directories().list(version.shadowDirectory(), afterCookie, limit);
        Attributes directory = store.tree().get(inode);
        long cookie = directory.lastCookie();
        for (Entry entry : entries) {
            if (entry.cookie() <= past.lastCookie()) {
                store.directories().add(inode, new Entry(entry.name(), entry.inode(), entry.type(), ++cookie));
            }
        }
        store.tree().put(directory.edit().lastCookie(cookie).build());
        return entries.size() < limit ? DONE : entries.getLast().cookie();
    }

    private long dropExtents(long from) {
        List<Extent> extents = store.extents().stored(inode.value(), from, Long.MAX_VALUE, limit);
        extents.stream()
                .filter(extent -> extent.stamp() >= snapshot)
                .forEach(extent -> store.extents().drop(inode.value(), extent.start(), extent.end()));
        return extents.size() < limit ? DONE : extents.getLast().end();
    }

    /** What the newest snapshot has too just moves back. What it lacks is counted anew, as {@link RollbackCost} foresees. */
    private long addExtents(Version version, long from) {
        List<Extent> extents = store.extents().stored(version.shadow(), from, Long.MAX_VALUE, limit);
        boolean moves = version.snapshot() == store.catalog().newest();
        for (Extent extent : extents) {
            if (extent.stamp() < snapshot) {
                if (moves) {
                    store.versions().release(extent);
                }
                store.extents()
                        .add(new Extent(
                                inode.value(),
                                extent.start(),
                                extent.end(),
                                extent.content(),
                                moves ? extent.stamp() : store.catalog().stamp()));
            }
        }
        return extents.size() < limit ? DONE : extents.getLast().end();
    }
}
