package io.flexcache.smb.transport;

import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.wire.Fields;
import io.flexcache.smb.wire.FirstContact;
import io.flexcache.smb.wire.Message;
import io.flexcache.smb.wire.Sizes;
import io.flexcache.smb.wire.Violation;
import io.flexcache.volume.Volume;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Reads one connection's frames. It stops reading while they are too many or hold too much, so a client that sends faster
 * than it is served, or does not read, slows only itself. It belongs to the connection's thread, but for what a
 * {@link Frame} calls.
 */
final class Intake extends ChannelInboundHandlerAdapter {
    /** A session setup with the largest token. */
    static final int MAX_STRANGER_FRAME_BYTES = 65 << 10;

    /** A whole transfer, in a chain with a create and a close. */
    static final int MAX_FRAME_BYTES = Volume.MAX_TRANSFER_BYTES + (128 << 10);

    static final int MAX_BUSY_FRAMES = 512;
    static final int MAX_BUSY_BYTES = 16 << 20;

    private static final Logger LOG = Logger.getLogger(Intake.class.getName());
    private static final int READS_PER_TURN = 16;
    private static final int RETRY_MILLIS = 10;
    private static final int STALL_SECONDS = 30;

    private final Channel channel;
    private final Link link;
    private final Memory memory;
    private final Link.Receiver receiver;
    private final FrameReader reader = new FrameReader();
    private final Queue<ByteBuf> unread = new ArrayDeque<>();

    /** One that is whole, and waits for its responses' memory. */
    private @Nullable Frame ready;

    /** What the frame that is being read, or is ready, holds. */
    private long arrivingBytes;

    private int busyFrames;
    private long busyBytes;
    private boolean isDraining;
    private boolean willRetry;
    private boolean hasProgressed;

    Intake(Channel channel, Link link, Memory memory, Link.Receiver receiver) {
        this.channel = channel;
        this.link = link;
        this.memory = memory;
        this.receiver = receiver;
        channel.config().setRecvByteBufAllocator(new InPlaceAllocator());
    }

    ByteBufAllocator allocator() {
        return channel.alloc();
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        var check = context.executor()
                .scheduleWithFixedDelay(this::closeIfStalled, STALL_SECONDS, STALL_SECONDS, TimeUnit.SECONDS);
        channel.closeFuture().addListener(_ -> check.cancel(false));
    }

    /** A client that is slow to send or to read is left alone while others can do without its memory. */
    private void closeIfStalled() {
        boolean isInTheWay = reader.hasBegun() || link.hasUnsent();
        if (isInTheWay && !hasProgressed && memory.isScarce()) {
            link.close("others need the memory that it holds");
        }
        hasProgressed = !isInTheWay;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        unread.add((ByteBuf) message);
        drain();
    }

    private void drain() {
        if (isDraining) {
            return;
        }
        isDraining = true;
        try {
            boolean goesOn = true;
            while (goesOn && channel.isOpen()) {
                goesOn = ready == null ? read() : deliver(ready);
            }
            channel.config().setAutoRead(unread.isEmpty() && ready == null);
        } catch (Violation violation) {
            link.close(String.valueOf(violation.getMessage()));
            var _ = channel.close();
        } finally {
            isDraining = false;
        }
    }

    private boolean read() {
        ByteBuf in = unread.peek();
        if (in == null) {
            return false;
        }
        long length = reader.hasBegun() ? -1 : reader.length(in);
        if (length >= 0) {
            // The frame before may be the logon that lifts the bound.
            if (!hasRoom()) {
                return false;
            }
            int most = link.isTrusted() ? MAX_FRAME_BYTES : MAX_STRANGER_FRAME_BYTES;
            Violation.raiseIf(length < Integer.BYTES || length > most, "a frame is too short or too long");
            if (!reserve(length)) {
                return false;
            }
            reader.begin(channel.alloc(), link.isTrusted());
        }
        ByteBuf whole = reader.hasBegun() ? reader.fill(in) : null;
        if (!in.isReadable()) {
            unread.remove().release();
        }
        if (whole != null) {
            decode(whole);
        }
        return true;
    }

    /** One frame is always let in. A stranger has no more. */
    private boolean hasRoom() {
        return busyFrames == 0
                || (link.isTrusted()
                        && busyFrames < MAX_BUSY_FRAMES
                        && busyBytes < MAX_BUSY_BYTES
                        && !memory.isScarce());
    }

    /** Strangers have a bound of their own, and take nothing from users. */
    private boolean reserve(long bytes) {
        if (link.isTrusted() && bytes > Memory.SMALL_BYTES && memory.isFull()) {
            retrySoon();
            return false;
        }
        arrivingBytes += bytes;
        memory.hold(bytes);
        return true;
    }

    private void retrySoon() {
        if (!willRetry) {
            willRetry = true;
            Runnable retry = () -> {
                willRetry = false;
                drain();
            };
            var _ = channel.eventLoop().schedule(retry, RETRY_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    private void decode(ByteBuf whole) {
        try {
            int length = whole.writerIndex();
            ByteBuffer bytes =
                    whole.nioBuffer(0, length + Sealer.SPARE_BYTES).slice().order(ByteOrder.LITTLE_ENDIAN);
            if (bytes.getInt(0) == FirstContact.PROTOCOL) {
                giveBackArriving();
                receiver.greeted(FirstContact.parse(bytes.limit(length)));
                return;
            }
            Sealer sealer = bytes.getInt(0) == Sealer.PROTOCOL ? link.decrypt(bytes) : null;
            int start = sealer == null ? 0 : Sealer.HEADER_BYTES;
            List<Message> messages = Message.chain(Fields.slice(bytes, start, length - start));
            if (sealer == null) {
                messages.forEach(link::checkSignature);
            }
            ready = new Frame(this, whole, messages, sealer);
            whole.retain();
        } finally {
            whole.release();
        }
    }

    private boolean deliver(Frame frame) {
        Violation.raiseIf(
                !link.isTrusted() && frame.wantedBytes() > Memory.SMALL_BYTES + Sizes.CREDIT_BYTES,
                "it asks for data before it has logged on");
        if (!reserve(frame.wantedBytes())) {
            return false;
        }
        ready = null;
        arrivingBytes = 0;
        busyFrames++;
        busyBytes += frame.heldBytes();
        hasProgressed |= !link.hasUnsent();
        receiver.received(frame);
        return true;
    }

    /** Any thread may call it. The loop bounds the frames that are parked. */
    void parked(Frame frame) {
        link.onThread(() -> idle(frame));
    }

    /** Any thread may call it. */
    void finished(Frame frame) {
        link.afterSending(() -> {
            frame.release();
            hasProgressed = true;
            if (!frame.isParked()) {
                idle(frame);
            }
        });
    }

    private void idle(Frame frame) {
        busyFrames--;
        busyBytes -= frame.heldBytes();
        memory.hold(-frame.heldBytes());
        drain();
    }

    private void giveBackArriving() {
        memory.hold(-arrivingBytes);
        arrivingBytes = 0;
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        reader.release();
        unread.forEach(ByteBuf::release);
        unread.clear();
        if (ready != null) {
            ready.release();
            ready = null;
        }
        giveBackArriving();
        receiver.closed();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (!(cause instanceof IOException)) {
            LOG.log(Level.SEVERE, "Unexpected fault", cause);
        }
        link.close(cause.toString());
    }

    private final class InPlaceAllocator extends DefaultMaxMessagesRecvByteBufAllocator {
        InPlaceAllocator() {
            super(READS_PER_TURN);
        }

        @Override
        public MaxMessageHandle newHandle() {
            return new MaxMessageHandle() {
                @Override
                public int guess() {
                    return Memory.SMALL_BYTES;
                }

                @Override
                public ByteBuf allocate(ByteBufAllocator allocator) {
                    ByteBuf inPlace = unread.isEmpty() ? reader.lend() : null;
                    return inPlace != null ? inPlace : super.allocate(allocator);
                }
            };
        }
    }
}
