package io.flexcache.smb.transport;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.wire.Message;
import io.flexcache.smb.wire.Sizes;
import io.flexcache.smb.wire.Violation;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The requests that came together, and the memory that they hold until {@link #finish}. Once received, it belongs to the server's loop. */
public final class Frame {
    /** What the responses to one chain may bring together. */
    static final int MAX_WANTED_BYTES = Sizes.most(Command.READ);

    /** About what the objects of one request take. */
    private static final int REQUEST_BYTES = 512;

    private final Intake intake;
    private final List<ByteBuf> buffers = new ArrayList<>(2);
    private final List<Message> messages;
    private final @Nullable Sealer sealer;
    private final int length;
    private final int wantedBytes;
    private boolean isParked;

    Frame(Intake intake, ByteBuf bytes, List<Message> messages, @Nullable Sealer sealer) {
        this.intake = intake;
        this.messages = messages;
        this.sealer = sealer;
        buffers.add(bytes);
        length = bytes.writerIndex();
        int wanted = 0;
        for (Message message : messages) {
            // A notify waits for long, and needs no memory until it is answered.
            boolean counts = Sizes.isWhole(message) && message.command() != Command.CHANGE_NOTIFY;
            wanted +=
                    REQUEST_BYTES + (counts ? (int) Math.min(Sizes.wanted(message), Sizes.most(message.command())) : 0);
        }
        Violation.raiseIf(wanted > MAX_WANTED_BYTES + Message.MAX_CHAIN * REQUEST_BYTES, "a chain asks for too much");
        wantedBytes = wanted;
    }

    public List<Message> messages() {
        return messages;
    }

    /** What decrypted it, if it was encrypted. */
    public @Nullable Sealer sealer() {
        return sealer;
    }

    int wantedBytes() {
        return wantedBytes;
    }

    public int heldBytes() {
        return length + wantedBytes;
    }

    /** A pooled buffer for a response, with whatever it held before. */
    public ByteBuffer lend(int bytes) {
        ByteBuf buffer = intake.allocator().directBuffer(bytes, bytes);
        buffers.add(buffer);
        return buffer.nioBuffer(0, bytes).slice().order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Says that it waits for somebody else, so that it does not keep the frames behind it from being read. */
    public void park() {
        if (!isParked) {
            isParked = true;
            intake.parked(this);
        }
    }

    public boolean isParked() {
        return isParked;
    }

    /** Frees its memory once all that has been sent so far has left. */
    public void finish() {
        intake.finished(this);
    }

    void release() {
        buffers.forEach(ByteBuf::release);
    }
}
