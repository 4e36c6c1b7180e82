package io.flexcache.cache.ahead;

import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;

/** Finds runs of misses: one user's requests that had to wait for the origin, each soon after the last. A run's region is the smallest subtree that holds them all. Only the loop may call it. */
final class Runs {
    private static final int LENGTH = 3;
    private static final Duration GAP = Duration.ofSeconds(2);
    private static final int MAX_USERS = 256;

    /**
     * Where a client is working.
     *
     * @param path the folder of the last miss, and those above it within the region
     * @param deep whether it reaches into subfolders
     * @param walked whether the client is listing its way through it
     */
    record Region(List<InodeId> path, boolean deep, boolean walked) {}

    private record Run(InodeId top, InodeId last, int misses, boolean spans, long at) {}

    private final Loop loop;
    private final Folders folders;
    private final SequencedMap<Integer, Run> runs = new LinkedHashMap<>();

    Runs(Loop loop, Folders folders) {
        this.loop = loop;
        this.folders = folders;
    }

    /** Nothing until the run is long enough, unless the caller is {@code sure}. */
    Optional<Region> missed(int uid, InodeId folder, boolean sure) {
        List<InodeId> path = folders.upFrom(folder);
        Run before = runs.get(uid);
        // The steps down one path are one miss.
        boolean descends = before != null && path.size() > 1 && path.get(1).equals(before.last);
        if (before != null && (loop.nanos() - before.at > GAP.toNanos() || (descends && before.misses == 1 && !sure))) {
            before = null;
        }
        int top = before == null ? 0 : commonAncestor(path, before.top);
        var run = new Run(
                path.get(top),
                folder,
                before == null ? 1 : Math.min(LENGTH, before.misses + (descends ? 0 : 1)),
                before != null && (before.spans || !folder.equals(before.last)),
                loop.nanos());
        runs.putLast(uid, run);
        if (runs.size() > MAX_USERS) {
            runs.pollFirstEntry();
        }
        // A client that has listed its way down to here will list its way back up.
        int walked =
                sure ? (int) path.stream().skip(1).takeWhile(folders::wasListed).count() : 0;
        return sure || run.misses == LENGTH
                ? Optional.of(
                        new Region(path.subList(0, Math.max(top, walked) + 1), run.spans || walked > 0, walked > 0))
                : Optional.empty();
    }

    private int commonAncestor(List<InodeId> path, InodeId other) {
        return folders.upFrom(other).stream()
                .mapToInt(path::indexOf)
                .filter(at -> at >= 0)
                .findFirst()
                .orElse(0);
    }
}
