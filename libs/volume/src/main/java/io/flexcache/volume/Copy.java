package io.flexcache.volume;

import static java.util.Objects.requireNonNull;

/**
 * A request to give a range of one file the content of a range of another, or of the same file where the two do not overlap.
 * Offsets and lengths need no alignment, and holes stay holes.
 *
 * @param source may be in a snapshot
 * @param length zero for all up to the source's end
 */
public record Copy(InodeId source, long sourceOffset, InodeId target, long targetOffset, long length) {

    /** How a copy that was not refused has ended. */
    public sealed interface Result {}

    /** All of the range is stable. */
    public record Done(long count, Attributes target) implements Result {}

    /** Nothing was done, and the client should read and write the bytes itself. */
    public enum Declined implements Result {
        /** The volume makes no copies. */
        ALWAYS,
        /** It may make the next. */
        THIS_TIME
    }

    /** How many bytes it takes from a source that is as given. */
    public long count(Attributes from) {
        return length == 0 ? from.size() - sourceOffset : length;
    }

    /** Its result, from the outcome of its plan. */
    public Done done(Outcome outcome) {
        return new Done(count(requireNonNull(outcome.before().get(source))), outcome.subject());
    }
}
