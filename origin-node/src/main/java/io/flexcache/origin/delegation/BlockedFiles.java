package io.flexcache.origin.delegation;

import io.flexcache.origin.peer.Peer;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/**
 * The files that requests have lately waited for, by the cache that was in their way. A client that is told to ask again
 * leaves the gate's queues for up to 15 s, so those alone would not show it. Only the loop may call it.
 */
public final class BlockedFiles {
    private static final Duration MEMORY = Duration.ofSeconds(30);

    /** Past this, the files that were asked for longest ago are not counted. */
    private static final int MAX_FILES = 65_536;

    private record Held(Peer holder, InodeId inode) {}

    private record Wait(long at, BooleanSupplier isStillInTheWay) {}

    private final Loop loop;

    /** Oldest first. */
    private final SequencedMap<Held, Wait> waits = new LinkedHashMap<>();

    BlockedFiles(Loop loop) {
        this.loop = loop;
    }

    void note(Peer holder, InodeId inode, BooleanSupplier isStillInTheWay) {
        waits.putLast(new Held(holder, inode), new Wait(loop.nanos(), isStillInTheWay));
        forgetOld();
    }

    /** Most recalls are answered, and leave nothing here. */
    void ended(Delegation delegation) {
        waits.computeIfPresent(
                new Held(delegation.peer(), delegation.inode()),
                (_, wait) -> wait.isStillInTheWay.getAsBoolean() ? wait : null);
    }

    private void forgetOld() {
        while (waits.size() > MAX_FILES
                || (!waits.isEmpty() && loop.nanos() - waits.firstEntry().getValue().at > MEMORY.toNanos())) {
            waits.pollFirstEntry();
        }
    }

    /** Only for caches that are disconnected or silent; any other is answering its recalls. */
    public Map<Peer, Long> byLostCache() {
        forgetOld();
        return waits.entrySet().stream()
                .filter(wait -> wait.getKey().holder.isLost()
                        && wait.getValue().isStillInTheWay.getAsBoolean())
                .collect(Collectors.groupingBy(wait -> wait.getKey().holder, Collectors.counting()));
    }
}
