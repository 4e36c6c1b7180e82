package io.flexcache.smb.file.field;

import java.time.Instant;

/** Windows' times: tenths of microseconds since 1601 (MS-FSCC section 2.1.1). */
public final class FileTimes {
    private static final long SECONDS_BEFORE_1970 = 11_644_473_600L;
    private static final long TICKS_PER_SECOND = 10_000_000;
    private static final long NANOS_PER_TICK = 100;

    private FileTimes() {}

    /** NFS can set times that Windows cannot express; they show as the nearest that it can. */
    public static long of(Instant time) {
        long seconds = time.getEpochSecond() + SECONDS_BEFORE_1970;
        if (seconds >= Long.MAX_VALUE / TICKS_PER_SECOND) {
            return Long.MAX_VALUE;
        }
        return seconds < 0 ? 1 : seconds * TICKS_PER_SECOND + time.getNano() / NANOS_PER_TICK;
    }

    public static Instant toInstant(long ticks) {
        return Instant.ofEpochSecond(
                ticks / TICKS_PER_SECOND - SECONDS_BEFORE_1970, ticks % TICKS_PER_SECOND * NANOS_PER_TICK);
    }
}
