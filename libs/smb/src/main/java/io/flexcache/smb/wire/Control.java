package io.flexcache.smb.wire;

import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Status;
import java.nio.ByteBuffer;
import java.util.List;

/** An IOCTL request, and its response (MS-SMB2 sections 2.2.31 and 2.2.32). */
public record Control(ByteBuffer message) {
    public static final int FILE_ID = Header.BYTES + 8;

    private static final int IS_FSCTL = 1;
    private static final int RESPONSE_BYTES = 48;

    public int code() {
        return message.getInt(Header.BYTES + 4);
    }

    public boolean isFileSystemControl() {
        return message.getInt(Header.BYTES + 48) == IS_FSCTL;
    }

    public boolean namesNoFile() {
        return message.getLong(FILE_ID) == -1 && message.getLong(FILE_ID + Long.BYTES) == -1;
    }

    public ByteBuffer input() {
        return Fields.slice(message, message.getInt(Header.BYTES + 24), message.getInt(Header.BYTES + 28));
    }

    public int maxOutput() {
        return message.getInt(Header.BYTES + 44);
    }

    public Reply reply(Status status, FileId file, ByteBuffer output) {
        ByteBuffer fixed = Fields.allocate(RESPONSE_BYTES)
                .putInt(RESPONSE_BYTES + 1)
                .putInt(code())
                .putLong(file.persistent())
                .putLong(file.transitory())
                .putInt(Header.BYTES + RESPONSE_BYTES)
                .putInt(0)
                .putInt(Header.BYTES + RESPONSE_BYTES)
                .putInt(output.remaining());
        return new Reply(status, List.of(fixed.clear(), output));
    }
}
