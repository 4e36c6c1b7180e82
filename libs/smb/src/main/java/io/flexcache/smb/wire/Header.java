package io.flexcache.smb.wire;

import io.flexcache.smb.call.Request;
import java.nio.ByteBuffer;

/** Where the header's fields are, and its flags (MS-SMB2 section 2.2.1). */
final class Header {
    static final int BYTES = Request.HEADER_BYTES;
    static final int PROTOCOL = 0x424D53FE;

    static final int STRUCTURE_SIZE = 4;
    static final int CREDIT_CHARGE = 6;
    static final int STATUS = 8;
    static final int COMMAND = 12;
    static final int CREDITS = 14;
    static final int FLAGS = 16;
    static final int NEXT_COMMAND = 20;
    static final int MESSAGE_ID = 24;
    static final int ASYNC_ID = 32;
    static final int TREE_ID = 36;
    static final int SESSION_ID = 40;
    static final int SIGNATURE = 48;

    static final int RESPONSE = 0x1;
    static final int ASYNC = 0x2;
    static final int RELATED = 0x4;
    static final int SIGNED = 0x8;
    static final int PRIORITY = 0x70;
    static final int REPLAY = 0x2000_0000;

    private Header() {}

    static ByteBuffer blank() {
        return Fields.allocate(BYTES).putInt(0, PROTOCOL).putShort(STRUCTURE_SIZE, (short) BYTES);
    }
}
