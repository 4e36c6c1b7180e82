package io.flexcache.replication.step;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;

/** An entry of the Raft log. */
public record Point(long term, long index) {
    /** Before the first. */
    public static final Point NONE = new Point(0, -1);

    public Encoder encode(Encoder out) {
        return out.number(term).number(index + 1);
    }

    public static Point decode(Decoder in) {
        return new Point(in.number(), in.number() - 1);
    }
}
