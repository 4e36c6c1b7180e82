package io.flexcache.smb.pipe;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.wire.Fields;
import java.nio.ByteBuffer;

/** One open pipe, in message mode. It holds one answer at a time. */
final class Pipe {
    private final Association association;
    private ByteBuffer unread = Fields.allocate(0);

    Pipe(Association association) {
        this.association = association;
    }

    void write(ByteBuffer fragment) {
        Status.PIPE_BUSY.raiseIf(unread.hasRemaining());
        Status.INVALID_PARAMETER.raiseIf(fragment.remaining() > Association.MAX_FRAGMENT_BYTES);
        unread = association.answer(fragment);
    }

    /** An answer is ready as soon as its call is written, so there is never one to wait for. */
    ByteBuffer read(int most) {
        Status.PIPE_EMPTY.raiseIf(!unread.hasRemaining());
        ByteBuffer part = unread.slice(unread.position(), Math.min(most, unread.remaining()));
        unread.position(unread.position() + part.remaining());
        return part;
    }

    /** That of the last read, which says whether it left some of the message. */
    Status status() {
        return unread.hasRemaining() ? Status.BUFFER_OVERFLOW : Status.SUCCESS;
    }
}
