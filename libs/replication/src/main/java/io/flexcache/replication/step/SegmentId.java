package io.flexcache.replication.step;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;

/** One segment file. */
public record SegmentId(Area area, long number) {
    public Encoder encode(Encoder out) {
        return out.flag(area == Area.ECHO).number(number);
    }

    public static SegmentId decode(Decoder in) {
        return new SegmentId(in.flag() ? Area.ECHO : Area.LOG, in.number());
    }
}
