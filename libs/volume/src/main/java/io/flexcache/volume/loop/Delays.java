package io.flexcache.volume.loop;

/** What one limit on a rate has held back since the start. Any thread may call it. */
public final class Delays {
    private static final double NANOS_PER_SECOND = 1e9;

    private long limitPerSecond;
    private long delayed;
    private int waiting;
    private double seconds;
    private long countedAt;

    public synchronized void limitedTo(long perSecond) {
        limitPerSecond = perSecond;
    }

    /** Says how many wait from now on. Any more than before have just been delayed. */
    public synchronized void nowWaiting(int requests, long nowNanos) {
        seconds += waiting * ((nowNanos - countedAt) / NANOS_PER_SECOND);
        countedAt = nowNanos;
        delayed += Math.max(0, requests - waiting);
        waiting = requests;
    }

    /** Zero is no limit. */
    public synchronized long limitPerSecond() {
        return limitPerSecond;
    }

    public synchronized long delayed() {
        return delayed;
    }

    public synchronized int waiting() {
        return waiting;
    }

    /** The waits of all requests together, up to when one last came or went. */
    public synchronized double seconds() {
        return seconds;
    }
}
