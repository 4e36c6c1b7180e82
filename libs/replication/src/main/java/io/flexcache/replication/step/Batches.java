package io.flexcache.replication.step;

import java.util.Optional;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/** Puts batches together from the log's entries. One thread at a time may call it. */
public final class Batches {
    /** What a run of entries asks for. Its number is zero if it is Ratis's own entry. */
    public record Batch(Point end, long number, ByteString steps) {}

    private ByteString begun = ByteString.EMPTY;
    private long term;

    /** Takes each entry in turn, with no data if it is Ratis's own. Gives nothing in the middle of a batch. */
    public Optional<Batch> add(Point entry, @Nullable ByteString data) {
        if (entry.term() != term) {
            // Its leader did not get to the end, so nobody was told that it is durable.
            begun = ByteString.EMPTY;
            term = entry.term();
        }
        Part part = data == null ? null : Part.decode(data);
        if (part == null || part.term() != term) {
            return begun.isEmpty() ? Optional.of(new Batch(entry, 0, ByteString.EMPTY)) : Optional.empty();
        }
        ByteString steps = begun.concat(part.bytes());
        begun = part.last() ? ByteString.EMPTY : steps;
        return part.last() ? Optional.of(new Batch(entry, part.batch(), steps)) : Optional.empty();
    }
}
