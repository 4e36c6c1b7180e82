package io.flexcache.smb.security;

import io.flexcache.smb.call.Status;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Security identifiers between their text, as in "S-1-5-18", and their bytes (MS-DTYP section 2.4.2). */
final class Sid {
    static final String NOBODY = "S-1-0-0";
    static final String EVERYONE = "S-1-1-0";
    static final String CREATOR_OWNER = "S-1-3-0";
    static final String CREATOR_GROUP = "S-1-3-1";
    static final String ADMINISTRATORS = "S-1-5-32-544";
    static final String SYSTEM = "S-1-5-18";

    private static final int MAX_PARTS = 15;
    private static final int AUTHORITY_BYTES = 6;

    private Sid() {}

    /** Reads one from a little-endian buffer's position. */
    static String read(ByteBuffer in) {
        Status.INVALID_SID.raiseIf(in.get() != 1);
        int parts = Byte.toUnsignedInt(in.get());
        Status.INVALID_SID.raiseIf(parts > MAX_PARTS);
        long authority = 0;
        for (int i = 0; i < AUTHORITY_BYTES; i++) {
            authority = authority << Byte.SIZE | Byte.toUnsignedLong(in.get());
        }
        var text = new StringBuilder("S-1-").append(authority);
        for (int i = 0; i < parts; i++) {
            text.append('-').append(Integer.toUnsignedString(in.getInt()));
        }
        return text.toString();
    }

    static byte[] bytes(String sid) {
        long[] numbers = Arrays.stream(sid.split("-", -1))
                .skip(2)
                .mapToLong(Long::parseLong)
                .toArray();
        ByteBuffer out = ByteBuffer.allocate(Long.BYTES + (numbers.length - 1) * Integer.BYTES)
                .putLong(numbers[0]);
        out.put(0, (byte) 1).put(1, (byte) (numbers.length - 1)).order(ByteOrder.LITTLE_ENDIAN);
        Arrays.stream(numbers).skip(1).forEach(part -> out.putInt((int) part));
        return out.array();
    }
}
