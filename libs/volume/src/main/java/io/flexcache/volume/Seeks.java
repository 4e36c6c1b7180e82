package io.flexcache.volume;

/** The rules of a seek for a hole or for data, apart from the search itself. */
public final class Seeks {
    private Seeks() {}

    public static void requireWithin(Caller caller, Attributes file, long offset) {
        Permissions.requireRead(caller, file);
        if (Long.compareUnsigned(offset, file.size()) >= 0) {
            throw new VolumeException(Failure.PAST_END);
        }
    }

    /** A search that reached the end has found a hole, and no data. */
    public static long answer(Attributes file, long reached, boolean hole) {
        if (!hole && reached >= file.size()) {
            throw new VolumeException(Failure.PAST_END);
        }
        return Math.min(reached, file.size());
    }
}
