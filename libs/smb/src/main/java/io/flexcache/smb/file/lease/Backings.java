package io.flexcache.smb.file.lease;

import io.flexcache.smb.file.open.Groups;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.Sharing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The delegations behind the server's leases: a read one for a file that anybody caches, a write one too if writes are cached,
 * and a read one for each child that a leased directory has shown. Only the server's loop may call it.
 */
final class Backings {
    static final int MAX_CHILDREN_PER_DIRECTORY = 4096;
    static final int MAX_CHILDREN = 65_536;

    /** Hears that the volume wants a file's leases to lose that caching. */
    interface Recalls {
        void recalled(InodeId file, int caching);
    }

    private final Loop loop;
    private final Sharing sharing;
    private final Bytes client;
    private final Recalls recalls;
    private final Map<InodeId, Backing> reads = new HashMap<>();
    private final Map<InodeId, Backing> writes = new HashMap<>();
    private final Map<InodeId, Map<InodeId, Backing>> children = new HashMap<>();
    private final Groups<InodeId, InodeId> shownBy = new Groups<>();

    Backings(Loop loop, Sharing sharing, Bytes client, Recalls recalls) {
        this.loop = loop;
        this.sharing = sharing;
        this.client = client;
        this.recalls = recalls;
    }

    /** Asks for what that state needs; {@link #firm} then says what came of it. */
    CompletableFuture<Void> acquire(InodeId file, int state) {
        CompletableFuture<Void> read = state == Caching.NONE ? Futures.done() : acquire(reads, file, Caching.ALL);
        return (state & Caching.WRITE) == 0
                ? read
                : CompletableFuture.allOf(read, acquire(writes, file, Caching.WRITE));
    }

    private CompletableFuture<Void> acquire(Map<InodeId, Backing> held, InodeId file, int backs) {
        if (held.containsKey(file)) {
            return Futures.done();
        }
        var backing = new Backing(file, client, backs == Caching.WRITE, loop, () -> recalls.recalled(file, backs));
        held.put(file, backing);
        return backing.acquire(sharing).thenRun(() -> {
            if (!backing.isGranted()) {
                held.remove(file, backing);
            }
        });
    }

    /** The caching that may be granted now. */
    int firm(InodeId file) {
        return !isFirm(reads.get(file))
                ? Caching.NONE
                : isFirm(writes.get(file)) ? Caching.ALL : Caching.READ | Caching.HANDLE;
    }

    boolean isRecalled(InodeId file) {
        return Stream.of(reads.get(file), writes.get(file))
                .anyMatch(backing -> backing != null && backing.isRecalled());
    }

    private static boolean isFirm(@Nullable Backing backing) {
        return backing != null && backing.isFirm();
    }

    /** Gives back what that state does not need. */
    void trim(InodeId file, int state) {
        if ((state & Caching.WRITE) == 0) {
            release(writes.remove(file));
        }
        if (state == Caching.NONE) {
            release(reads.remove(file));
            Map<InodeId, Backing> shown = children.remove(file);
            if (shown != null) {
                shown.keySet().forEach(child -> shownBy.remove(child, file));
                shown.values().forEach(this::release);
            }
        }
    }

    /** Counts as a recall of the directory if the child cannot be backed. */
    CompletableFuture<Void> acquireChild(InodeId directory, InodeId child) {
        Map<InodeId, Backing> shown = children.computeIfAbsent(directory, _ -> new HashMap<>());
        // The directory's own backing goes too, or a lease that is granted meanwhile would keep the child's.
        Runnable lost = () -> {
            Optional.ofNullable(reads.get(directory)).ifPresent(Backing::markRecalled);
            recalls.recalled(directory, Caching.ALL);
        };
        if (shown.containsKey(child)) {
            return Futures.done();
        }
        if (shown.size() >= MAX_CHILDREN_PER_DIRECTORY || shownBy.size() >= MAX_CHILDREN) {
            lost.run();
            return Futures.done();
        }
        var backing = new Backing(child, client, false, loop, lost);
        shown.put(child, backing);
        shownBy.add(child, directory);
        return backing.acquire(sharing).thenRun(() -> {
            if (!backing.isGranted() && backing.equals(shown.get(child))) {
                lost.run();
            }
        });
    }

    /** The leased directories that have shown it. */
    List<InodeId> parentsOf(InodeId child) {
        return shownBy.of(child);
    }

    void releaseChild(InodeId directory, InodeId child) {
        Map<InodeId, Backing> shown = children.get(directory);
        if (shown != null && shown.containsKey(child)) {
            shownBy.remove(child, directory);
            release(shown.remove(child));
        }
    }

    private void release(@Nullable Backing backing) {
        if (backing != null) {
            backing.release(sharing);
        }
    }
}
