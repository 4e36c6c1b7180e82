package io.flexcache.replication.step;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;

/** Steps as bytes: each is the length of its head, the head, and for a write the data. */
public final class Steps {
    private static final int CREATE = 1;
    private static final int WRITE = 2;
    private static final int DELETE = 3;
    private static final int SET_ASIDE = 4;
    private static final int ROWS = 5;
    private static final int PUT = 6;
    private static final int RELEASE = 7;

    private Steps() {}

    /** It shares a write's data. */
    public static ByteString encode(Step step) {
        var out = new Encoder();
        Encoder head = switch (step) {
            case Step.Create create ->
                create.segment().encode(out.number(CREATE)).number(create.bytes());
            case Step.Write write ->
                write.segment()
                        .encode(out.number(WRITE))
                        .number(write.position())
                        .number(write.data().remaining());
            case Step.Delete delete -> delete.segment().encode(out.number(DELETE));
            case Step.SetAside aside -> aside.segment().encode(out.number(SET_ASIDE));
            case Step.Rows rows -> encode(rows.changes(), out.number(ROWS));
            case Step.Put put -> out.number(PUT).text(put.name()).bytes(put.content());
            case Step.Release _ -> out.number(RELEASE);
        };
        ByteString encoded = UnsafeByteOperations.unsafeWrap(head.toArray());
        return step instanceof Step.Write write
                ? encoded.concat(UnsafeByteOperations.unsafeWrap(write.data()))
                : encoded;
    }

    private static Encoder encode(SortedMap<byte[], Optional<byte[]>> changes, Encoder out) {
        out.number(changes.size());
        changes.forEach((key, value) -> {
            out.array(key).flag(value.isPresent());
            value.ifPresent(out::array);
        });
        return out;
    }

    /** Throws {@link IllegalArgumentException} for a step of a later version. */
    public static List<Step> decode(ByteString encoded) {
        ByteBuffer bytes = encoded.asReadOnlyByteBuffer();
        List<Step> steps = new ArrayList<>();
        for (var in = new Decoder(bytes); in.hasMore(); ) {
            int kind = in.integer();
            steps.add(
                    switch (kind) {
                        case CREATE -> new Step.Create(SegmentId.decode(in), in.number());
                        case WRITE -> new Step.Write(SegmentId.decode(in), in.number(), take(bytes, in.integer()));
                        case DELETE -> new Step.Delete(SegmentId.decode(in));
                        case SET_ASIDE -> new Step.SetAside(SegmentId.decode(in));
                        case ROWS -> new Step.Rows(rows(in));
                        case PUT -> new Step.Put(new String(in.array(), StandardCharsets.UTF_8), in.bytes());
                        case RELEASE -> new Step.Release();
                        default ->
                            throw new IllegalArgumentException(
                                    "step %d is of a later version; upgrade this replica".formatted(kind));
                    });
        }
        return steps;
    }

    private static ByteBuffer take(ByteBuffer bytes, int length) {
        ByteBuffer taken = bytes.slice(bytes.position(), length);
        bytes.position(bytes.position() + length);
        return taken;
    }

    private static SortedMap<byte[], Optional<byte[]>> rows(Decoder in) {
        SortedMap<byte[], Optional<byte[]>> changes = noRows();
        for (int left = in.integer(); left > 0; left--) {
            changes.put(in.array(), in.flag() ? Optional.of(in.array()) : Optional.empty());
        }
        return changes;
    }

    public static SortedMap<byte[], Optional<byte[]>> noRows() {
        return new TreeMap<>(Arrays::compareUnsigned);
    }
}
