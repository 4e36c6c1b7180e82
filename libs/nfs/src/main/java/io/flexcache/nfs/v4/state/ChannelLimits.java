package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;

/** What one direction of a session may carry (RFC 8881 section 18.36). */
public record ChannelLimits(int requestBytes, int replyBytes, int cachedReplyBytes, int operations, int slots) {
    /** An RPC header and a lone SEQUENCE. */
    private static final int MIN_MESSAGE_BYTES = 80;

    /** Reads what a client asks for, and cuts it down to what the server gives. */
    public static ChannelLimits decode(XdrReader in) {
        in.int32(); // header padding, of which there is none
        var limits = new ChannelLimits(
                capped(in, Transport.MAX_RECORD_BYTES),
                capped(in, Transport.MAX_RECORD_BYTES),
                capped(in, Limits.CACHED_REPLY_BYTES),
                capped(in, Limits.OPERATIONS),
                capped(in, Limits.SLOTS));
        in.list(1, in::int32); // for RDMA
        return limits;
    }

    private static int capped(XdrReader in, int limit) {
        return (int) Math.min(in.uint32(), limit);
    }

    public boolean carriesMessages() {
        return requestBytes >= MIN_MESSAGE_BYTES && replyBytes >= MIN_MESSAGE_BYTES;
    }

    public ChannelLimits withSlots(int count) {
        return new ChannelLimits(requestBytes, replyBytes, cachedReplyBytes, operations, count);
    }

    public void encode(XdrWriter out) {
        out.int32(0)
                .int32(requestBytes)
                .int32(replyBytes)
                .int32(cachedReplyBytes)
                .int32(operations)
                .int32(slots)
                .int32(0);
    }
}
