package io.flexcache.node.audit;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.SequencedMap;

/** Knows a run of reads or writes of one file by one user, which gets a line every ten seconds. One thread may call it. */
public final class Repeats {
    private static final long PERIOD_NANOS = Duration.ofSeconds(10).toNanos();

    /** One that is forgotten is only logged again. */
    private static final int MAX_REMEMBERED = 16_384;

    private record Run(AuditEvent.Actor actor, String operation, long inode) {}

    private final SequencedMap<Run, Long> logged = new LinkedHashMap<>();

    /** Whether this one is to be logged. */
    public boolean isNews(AuditEvent.Actor actor, String operation, long inode, long nowNanos) {
        var run = new Run(actor, operation, inode);
        Long last = logged.get(run);
        if (last != null && nowNanos - last < PERIOD_NANOS) {
            return false;
        }
        logged.putLast(run, nowNanos);
        if (logged.size() > MAX_REMEMBERED) {
            logged.pollFirstEntry();
        }
        return true;
    }
}
