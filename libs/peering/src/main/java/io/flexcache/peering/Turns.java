package io.flexcache.peering;

import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;

/**
 * The sites that waited long for an inode. Such a client may have been told to ask again, and sleeps first; if a busy
 * site got the write delegation meanwhile, it would wait for a whole flush again, and for ever so. Only the loop may call it.
 */
public final class Turns {
    /** A request's time at the origin starts later than its client's, and ends earlier. */
    private static final Duration LONG_WAIT = Attempts.PATIENCE.dividedBy(2);

    /** Linux sleeps for up to 15 s before it asks again. */
    private static final Duration KEPT = Duration.ofSeconds(20);

    private static final int MAX_INODES = 4096;

    private final Loop loop;

    /** When each site last waited, with the inode that was waited for longest ago first. */
    private final SequencedMap<InodeId, Map<PeerId, Long>> waits = new LinkedHashMap<>();

    public Turns(Loop loop) {
        this.loop = loop;
    }

    /** Notes that the site has been waiting since a time by the loop's clock. */
    public void waited(InodeId inode, PeerId site, long sinceNanos) {
        if (loop.nanos() - sinceNanos >= LONG_WAIT.toNanos()) {
            Map<PeerId, Long> sites = waits.getOrDefault(inode, new HashMap<>());
            sites.put(site, loop.nanos());
            waits.putLast(inode, sites);
            if (waits.size() > MAX_INODES) {
                waits.pollFirstEntry();
            }
        }
    }

    /** Whether the site must do without the write delegation for now. */
    public boolean isOwedToOtherThan(PeerId site, InodeId inode) {
        return waits.getOrDefault(inode, Map.of()).entrySet().stream()
                .anyMatch(wait -> !wait.getKey().equals(site) && loop.nanos() - wait.getValue() < KEPT.toNanos());
    }
}
