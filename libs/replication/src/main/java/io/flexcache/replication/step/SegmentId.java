package io.flexcache.replication.step;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;

/** One segment file. */
public record SegmentId(Area area, long number) {
    public Encoder encode(Encoder out) {
        return out.number(area.ordinal()).number(number);
    }

    public static SegmentId decode(Decoder in) {
        return new SegmentId(Area.values()[in.integer()], in.number());
    }
}
