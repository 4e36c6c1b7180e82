package io.flexcache.cache.ahead;

import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/** Goes through a region ahead of a client, depth first from the folder of its last miss, and brings what its goal wants of each inode. Only the loop may call it. */
final class Sweep {
    private static final int MAX_QUEUED = 8192;
    private static final int MAX_ENTERED = 65_536;
    private static final int SLICE = 128;

    /** What a sweep is for. */
    interface Goal {
        /** Says whether to look into the folder, and starts to bring what it wants of the folder itself. It may be asked again. */
        default boolean enters(InodeId folder) {
            return true;
        }

        /** Starts to bring what it wants of a file, or of a folder that the sweep does not enter, and says whether the cache lacked that. */
        boolean bring(InodeId folder, Entry entry, boolean urgent);
    }

    /** How far a folder has been gone through. Its rank is its region's plus its height above the miss, and then the cookies that lead to it. */
    private static final class Cursor {
        final InodeId folder;
        final long[] rank;
        final boolean deep;
        long afterCookie;
        boolean hasListed;

        /** Entries since the last that the cache lacked. */
        int inVain;

        Cursor(InodeId folder, long[] rank, boolean deep) {
            this.folder = folder;
            this.rank = rank;
            this.deep = deep;
        }

        /** A client has missed in this very folder. */
        boolean isUrgent() {
            return rank.length == 1 && rank[0] % Folders.MAX_DEPTH == 0;
        }
    }

    private final Loop loop;
    private final Folders folders;
    private final Goal goal;
    private final Allowance allowance = new Allowance();
    private final NavigableSet<Cursor> queue =
            new TreeSet<>(Comparator.<Cursor, long[]>comparing(cursor -> cursor.rank, Arrays::compare)
                    .thenComparing(cursor -> cursor.folder));

    /** Those in the queue, and those that wait for their listing. */
    private final Map<InodeId, Cursor> cursors = new HashMap<>();

    private final Set<InodeId> enteredDeep = new HashSet<>();
    private long regions;
    private long lastActive;
    private boolean scheduled;

    Sweep(Loop loop, Folders folders, Goal goal) {
        this.loop = loop;
        this.folders = folders;
        this.goal = goal;
        loop.every(Allowance.MEMORY, this::forgetOld);
    }

    void cover(Runs.Region region) {
        lastActive = loop.nanos();
        allowance.widen(region.walked());
        regions++;
        List<InodeId> path = region.path();
        enter(path.getFirst(), new long[] {-regions * Folders.MAX_DEPTH}, region.deep());
        // A client that goes on in the same region keeps its order. Another region comes first, as the last may be
        // abandoned.
        boolean goesOn = false;
        for (int above = 1; above < path.size(); above++) {
            if (enteredDeep.contains(path.get(above))) {
                goesOn = true;
            } else {
                long rank = (goesOn ? regions : -regions) * Folders.MAX_DEPTH + above;
                enter(path.get(above), new long[] {rank}, true);
            }
        }
        schedule();
    }

    void used(InodeId inode) {
        if (allowance.used(inode)) {
            lastActive = loop.nanos();
            schedule();
        }
    }

    private void enter(InodeId folder, long[] rank, boolean deep) {
        Cursor earlier = cursors.get(folder);
        var cursor = new Cursor(folder, rank, deep || enteredDeep.contains(folder));
        if (earlier != null) {
            queue.remove(earlier);
            cursor.afterCookie = earlier.deep == cursor.deep ? earlier.afterCookie : 0;
        }
        if (enteredDeep.size() == MAX_ENTERED) {
            enteredDeep.clear();
        }
        if (deep) {
            enteredDeep.add(folder);
        }
        cursors.put(folder, cursor);
        queue.add(cursor);
        if (queue.size() > MAX_QUEUED) {
            cursors.remove(queue.removeLast().folder);
        }
    }

    private void schedule() {
        if (!scheduled && !queue.isEmpty()) {
            scheduled = true;
            loop.execute(this::advance);
        }
    }

    /** One slice in each turn. */
    private void advance() {
        scheduled = false;
        if (queue.isEmpty() || !folders.isWorking()) {
            return;
        }
        Cursor cursor = queue.getFirst();
        int room = allowance.room(cursor.isUrgent());
        boolean unlisted = !cursor.hasListed && !folders.hasListing(cursor.folder);
        if (room <= 0) {
            return;
        }
        if (unlisted && folders.share().room() == 0) {
            scheduled = true;
            Futures.always(folders.share().freed(), this::advance);
            return;
        }
        queue.removeFirst();
        if (!goal.enters(cursor.folder)) {
            cursors.remove(cursor.folder);
        } else {
            if (!cursor.isUrgent() && cursor.afterCookie == 0 && !cursor.hasListed) {
                allowance.note(cursor.folder, loop.nanos());
            }
            if (unlisted) {
                list(cursor);
            } else {
                scan(cursor, Math.min(room, SLICE));
            }
        }
        schedule();
    }

    private void list(Cursor cursor) {
        cursor.hasListed = true;
        Futures.always(folders.list(cursor.folder), () -> {
            if (cursor.equals(cursors.get(cursor.folder))) {
                queue.add(cursor);
                schedule();
            }
        });
    }

    private void scan(Cursor cursor, int limit) {
        List<Entry> entries = folders.entries(cursor.folder, cursor.afterCookie, limit);
        cursor.inVain += entries.size();
        if (entries.size() < limit || cursor.inVain > Allowance.MOST) {
            cursors.remove(cursor.folder);
        } else {
            cursor.afterCookie = entries.getLast().cookie();
            queue.add(cursor);
        }
        for (Entry entry : entries) {
            if (entry.type() != FileType.DIRECTORY || !cursor.deep) {
                if (goal.bring(cursor.folder, entry, cursor.isUrgent())) {
                    cursor.inVain = 0;
                    allowance.note(entry.inode(), loop.nanos());
                }
            } else if (cursor.rank.length < Folders.MAX_DEPTH && !enteredDeep.contains(entry.inode())) {
                long[] rank = Arrays.copyOf(cursor.rank, cursor.rank.length + 1);
                rank[cursor.rank.length] = entry.cookie();
                enter(entry.inode(), rank, true);
            }
        }
    }

    private void forgetOld() {
        boolean idle = loop.nanos() - lastActive > Allowance.MEMORY.toNanos();
        allowance.forgetOld(loop.nanos(), idle);
        if (idle) {
            queue.clear();
            cursors.clear();
            enteredDeep.clear();
        }
    }
}
