package io.flexcache.replication.step;

import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.SortedMap;

/** One change to a folder. Taking a run of them again, from any earlier point, ends in the same folder. */
public sealed interface Step {
    /** Makes a segment of zeros, in place of any that is there. */
    record Create(SegmentId segment, long bytes) implements Step {}

    record Write(SegmentId segment, long position, ByteBuffer data) implements Step {}

    record Delete(SegmentId segment) implements Step {}

    record SetAside(SegmentId segment) implements Step {}

    /** A commit of the index. */
    record Rows(SortedMap<byte[], Optional<byte[]>> changes) implements Step {}

    /** Replaces a small file. */
    record Put(String name, Bytes content) implements Step {}

    /** The leader's last: it serves no more, so the next need not wait for its lease. */
    record Release() implements Step {}
}
