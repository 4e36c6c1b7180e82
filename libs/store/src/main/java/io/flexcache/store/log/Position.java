package io.flexcache.store.log;

/** Where the record with this sequence number starts, unless it had to begin the next segment. */
public record Position(long segment, long offset, long sequence) {
    public static final Position START = new Position(1, 0, 1);
}
