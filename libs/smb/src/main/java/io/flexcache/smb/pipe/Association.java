package io.flexcache.smb.pipe;

import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Bytes;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The RPC on one open pipe (C706 chapter 12, MS-RPCE section 2.2.2). Its calls and results each fit the smallest fragment
 * that a client may ask for, and the session has already said who calls.
 */
final class Association {
    static final int MAX_FRAGMENT_BYTES = 4280;

    private static final int REQUEST = 0;
    private static final int RESPONSE = 2;
    private static final int FAULT = 3;
    private static final int BIND = 11;
    private static final int BIND_NAK = 13;
    private static final int ALTER_CONTEXT = 14;

    private static final int HEADER_BYTES = 16;
    private static final int FIRST_AND_LAST = 0x3;
    private static final int HAS_OBJECT = 0x80;
    private static final int LITTLE_ENDIAN = 0x10;
    private static final int MAX_CONTEXTS = 16;
    private static final int SYNTAX_BYTES = 20;

    private static final int NO_SUCH_OPERATION = 0x1C01_0002;
    private static final int UNKNOWN_INTERFACE = 0x1C01_0003;
    private static final int PROTOCOL_ERROR = 0x1C01_000B;
    private static final int BAD_ARGUMENTS = 0x6F7;

    /** 4b324fc8-1670-01d3-1278-5a47bf6ee188, version 3.0. */
    private static final Bytes SRVSVC = Bytes.of(HexFormat.of().parseHex("c84f324b7016d30112785a47bf6ee18803000000"));

    /** 8a885d04-1ceb-11c9-9fe8-08002b104860, version 2. */
    private static final Bytes NDR = Bytes.of(HexFormat.of().parseHex("045d888aeb1cc9119fe808002b10486002000000"));

    private final ServerService service;
    private final Set<Integer> contexts = new HashSet<>();

    Association(ServerService service) {
        this.service = service;
    }

    /** Answers one whole fragment. A malformed header throws what a buffer does past its end. */
    ByteBuffer answer(ByteBuffer in) {
        int callId = in.getInt(12);
        int type = in.get(2);
        boolean isPlain = in.get(0) == 5
                && (in.get(3) & FIRST_AND_LAST) == FIRST_AND_LAST
                && in.get(4) == LITTLE_ENDIAN
                && in.getChar(8) == in.limit()
                && in.getChar(10) == 0;
        if (type == BIND || type == ALTER_CONTEXT) {
            return isPlain && Byte.toUnsignedInt(in.get(24)) <= MAX_CONTEXTS
                    ? fragment(type + 1, callId, bind(in))
                    : fragment(BIND_NAK, callId, Fields.wrap(new byte[] {0, 0, 1, 5, 0, 0, 0, 0}));
        }
        return isPlain && type == REQUEST ? call(in, callId) : fault(callId, 0, PROTOCOL_ERROR);
    }

    private ByteBuffer bind(ByteBuffer in) {
        int count = in.get(24);
        byte[] address = "\\PIPE\\srvsvc\0".getBytes(StandardCharsets.US_ASCII);
        ByteBuffer out = Fields.allocate(28 + count * (4 + SYNTAX_BYTES))
                .putShort((short) Math.min(MAX_FRAGMENT_BYTES, in.getChar(18)))
                .putShort((short) Math.min(MAX_FRAGMENT_BYTES, in.getChar(16)))
                .putInt(1)
                .putShort((short) address.length)
                .put(address)
                .put((byte) 0)
                .putInt(count);
        for (int i = 0, at = 28; i < count; i++) {
            int syntaxes = Byte.toUnsignedInt(in.get(at + 2));
            int first = at + 4 + SYNTAX_BYTES;
            boolean isOurs = syntax(in, at + 4).equals(SRVSVC);
            boolean hasNdr = IntStream.range(0, syntaxes)
                    .anyMatch(n -> syntax(in, first + n * SYNTAX_BYTES).equals(NDR));
            if (isOurs && hasNdr && contexts.size() < MAX_CONTEXTS) {
                contexts.add((int) in.getChar(at));
                out.putInt(0).put(NDR.toArray());
            } else {
                // The provider rejects it, for its transfer syntaxes or for its interface.
                out.putShort((short) 2).putShort((short) (isOurs ? 2 : 1)).put(new byte[SYNTAX_BYTES]);
            }
            at = first + syntaxes * SYNTAX_BYTES;
        }
        return out.flip();
    }

    private static Bytes syntax(ByteBuffer in, int index) {
        return Bytes.of(Fields.bytes(in, index, SYNTAX_BYTES));
    }

    private ByteBuffer call(ByteBuffer in, int callId) {
        int context = in.getChar(20);
        if (!contexts.contains(context)) {
            return fault(callId, context, UNKNOWN_INTERFACE);
        }
        int start = (in.get(3) & HAS_OBJECT) == 0 ? 24 : 40;
        try {
            return service.call(in.getChar(22), Fields.slice(in, start, in.limit() - start))
                    .map(results -> fragment(RESPONSE, callId, results(context, results)))
                    .orElseGet(() -> fault(callId, context, NO_SUCH_OPERATION));
        } catch (IndexOutOfBoundsException | BufferUnderflowException | IllegalArgumentException _) {
            return fault(callId, context, BAD_ARGUMENTS);
        }
    }

    private static ByteBuffer fault(int callId, int context, int status) {
        return fragment(FAULT, callId, results(context, Fields.allocate(8).putInt(0, status)));
    }

    private static ByteBuffer results(int context, ByteBuffer data) {
        return Fields.allocate(8 + data.remaining())
                .putInt(data.remaining())
                .putInt(context)
                .put(data)
                .flip();
    }

    private static ByteBuffer fragment(int type, int callId, ByteBuffer body) {
        int length = HEADER_BYTES + body.remaining();
        return Fields.allocate(length)
                .put(new byte[] {5, 0, (byte) type, FIRST_AND_LAST, LITTLE_ENDIAN, 0, 0, 0})
                .putInt(length)
                .putInt(callId)
                .put(body)
                .flip();
    }
}
