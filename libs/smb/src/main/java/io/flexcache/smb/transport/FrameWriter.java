package io.flexcache.smb.transport;

import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.wire.Response;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes a frame of responses. It is called on their connection's thread. */
final class FrameWriter {
    private FrameWriter() {}

    static ChannelFuture write(Channel channel, List<Response> responses, @Nullable Sealer sealer) {
        List<ByteBuffer> parts = new ArrayList<>();
        for (int i = 0; i < responses.size(); i++) {
            parts.addAll(responses.get(i).finish(responses.size() > 1, i + 1 < responses.size()));
        }
        int length = 0;
        for (ByteBuffer part : parts) {
            length += part.remaining();
        }
        if (sealer != null) {
            return channel.writeAndFlush(sealed(channel.alloc(), parts, length, sealer));
        }
        // A read's data is sent from where it is.
        ByteBuffer last = parts.getLast();
        boolean isLent = last.isDirect() && last.remaining() > Memory.SMALL_BYTES;
        ByteBuf frame = channel.alloc()
                .directBuffer(Integer.BYTES + length - (isLent ? last.remaining() : 0))
                .writeInt(length);
        parts.subList(0, parts.size() - (isLent ? 1 : 0)).forEach(part -> frame.writeBytes(part.duplicate()));
        if (isLent) {
            var _ = channel.write(frame);
            return channel.writeAndFlush(Unpooled.wrappedBuffer(last));
        }
        return channel.writeAndFlush(frame);
    }

    private static ByteBuf sealed(ByteBufAllocator allocator, List<ByteBuffer> parts, int length, Sealer sealer) {
        int whole = Sealer.HEADER_BYTES + length;
        ByteBuf frame = allocator
                .directBuffer(Integer.BYTES + whole + Sealer.SPARE_BYTES)
                .writeInt(whole)
                .writeZero(Sealer.HEADER_BYTES);
        parts.forEach(part -> frame.writeBytes(part.duplicate()));
        sealer.seal(frame.nioBuffer(Integer.BYTES, whole + Sealer.SPARE_BYTES)
                .slice()
                .order(ByteOrder.LITTLE_ENDIAN));
        return frame;
    }
}
