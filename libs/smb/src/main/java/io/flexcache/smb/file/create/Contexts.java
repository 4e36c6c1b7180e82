package io.flexcache.smb.file.create;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The create contexts of a request (MS-SMB2 section 2.2.13.2). Those that the server does not know are passed over. */
final class Contexts {
    static final String EXTENDED_ATTRIBUTES = "ExtA";
    static final String DESCRIPTOR = "SecD";
    static final String DURABLE = "DHnQ";
    static final String RECONNECT = "DHnC";
    static final String DURABLE_2 = "DH2Q";
    static final String RECONNECT_2 = "DH2C";
    static final String ALLOCATION = "AlSi";
    static final String MAXIMAL_ACCESS = "MxAc";
    static final String TIME_WARP = "TWrp";
    static final String DISK_ID = "QFid";
    static final String LEASE = "RqLs";
    static final String APP_INSTANCE =
            new String(HexFormat.of().parseHex("45BCA66AEFA7F74A9008FA462E144D74"), StandardCharsets.ISO_8859_1);

    private static final int MAX_CONTEXTS = 64;
    private static final int HEAD_BYTES = 16;
    private static final Map<String, Integer> LENGTHS = Map.of(
            DURABLE, 16, RECONNECT, 16, DURABLE_2, 32, RECONNECT_2, 36, ALLOCATION, 8, TIME_WARP, 8, APP_INSTANCE, 20);

    private final Map<String, ByteBuffer> byName = new HashMap<>();

    Contexts(Request request) {
        ByteBuffer message = request.message();
        ByteBuffer rest = In.part(message, message.getInt(112), message.getInt(116));
        for (int count = 0; rest.limit() > 0; count++) {
            Status.INVALID_PARAMETER.raiseIf(
                    count == MAX_CONTEXTS || rest.limit() < HEAD_BYTES || rest.getInt(0) % 8 != 0);
            ByteBuffer context = In.part(rest, 0, rest.getInt(0) == 0 ? rest.limit() : rest.getInt(0));
            Status.INVALID_PARAMETER.raiseIf(context.limit() < HEAD_BYTES || In.uint16(context, 6) < 4);
            var name = new String(
                    In.bytes(context, In.uint16(context, 4), In.uint16(context, 6)), StandardCharsets.ISO_8859_1);
            ByteBuffer data = In.part(context, In.uint16(context, 10), context.getInt(12));
            Status.INVALID_PARAMETER.raiseIf(LENGTHS.getOrDefault(name, data.limit()) != data.limit());
            byName.putIfAbsent(name, data);
            rest = In.rest(rest, context.limit());
        }
        Dialect dialect = request.tree().dialect();
        if (!dialect.isAtLeast(Dialect.SMB_3_0)) {
            byName.keySet().removeAll(Set.of(DURABLE_2, RECONNECT_2, APP_INSTANCE));
        }
        if (!dialect.isAtLeast(Dialect.SMB_2_1)) {
            byName.remove(LEASE);
        }
        Status.INVALID_PARAMETER.raiseIf((has(DURABLE_2) && has(RECONNECT_2))
                || ((has(DURABLE) || has(RECONNECT)) && (has(DURABLE_2) || has(RECONNECT_2))));
    }

    boolean has(String name) {
        return byName.containsKey(name);
    }

    Optional<ByteBuffer> get(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    /** A response's context, without the distance to the next. */
    static Out encode(String name, Out data) {
        return new Out()
                .int16(HEAD_BYTES)
                .int16(name.length())
                .int16(0)
                .int16(HEAD_BYTES + 8)
                .int32(data.size())
                .bytes(name.getBytes(StandardCharsets.ISO_8859_1))
                .int32(0)
                .add(data);
    }
}
