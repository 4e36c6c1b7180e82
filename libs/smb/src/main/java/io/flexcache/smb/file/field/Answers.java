package io.flexcache.smb.file.field;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import java.nio.ByteBuffer;
import java.util.List;

/** The response bodies that several commands share. */
public final class Answers {
    private static final int DATA_OFFSET = Request.HEADER_BYTES + 8;

    private Answers() {}

    /** For FLUSH and LOCK. */
    public static Reply empty() {
        return new Out().int16(4).int16(0).toReply();
    }

    /** For QUERY_DIRECTORY, CHANGE_NOTIFY and QUERY_INFO. */
    public static Reply withData(Status status, ByteBuffer data) {
        Out head = new Out().int16(9).int16(DATA_OFFSET).int32(data.remaining());
        return new Reply(
                status,
                data.hasRemaining()
                        ? List.of(head.toBuffer(), data)
                        : List.of(head.int8(0).toBuffer()));
    }

    /** Says how much room the answer needs (MS-SMB2 sections 2.2.2 and 3.3.5.20.3). */
    public static Reply tooSmall(Dialect dialect, int neededBytes) {
        Out body = new Out().int16(9);
        if (dialect == Dialect.SMB_3_1_1) {
            body.int16(1).int32(12).int32(4).int32(0);
        } else {
            body.int16(0).int32(4);
        }
        return new Reply(
                Status.BUFFER_TOO_SMALL, List.of(body.int32(neededBytes).toBuffer()));
    }
}
