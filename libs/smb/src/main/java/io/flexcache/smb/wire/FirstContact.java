package io.flexcache.smb.wire;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** SMB 1's negotiate, with which a client may ask whether the server has SMB 2 (MS-SMB2 section 3.3.5.3). */
public enum FirstContact {
    ONLY_2_0_2,
    ANY_DIALECT;

    public static final int PROTOCOL = 0x424D53FF;

    private static final int NEGOTIATE = 0x72;
    private static final int DIALECTS = 35;

    /** Throws a {@link Violation} for any other message of SMB 1, and for a client that has nothing newer. */
    public static FirstContact parse(ByteBuffer frame) {
        Violation.raiseIf(frame.limit() < DIALECTS || frame.get(4) != NEGOTIATE, "it speaks SMB 1");
        var dialects = new String(Fields.bytes(frame, DIALECTS, frame.limit() - DIALECTS), StandardCharsets.ISO_8859_1);
        if (dialects.contains("\2SMB 2.???\0")) {
            return ANY_DIALECT;
        }
        Violation.raiseIf(!dialects.contains("\2SMB 2.002\0"), "it offers only SMB 1");
        return ONLY_2_0_2;
    }
}
