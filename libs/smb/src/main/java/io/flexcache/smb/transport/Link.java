package io.flexcache.smb.transport;

import io.flexcache.net.Relayed;
import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.keys.Signer;
import io.flexcache.smb.wire.FirstContact;
import io.flexcache.smb.wire.Message;
import io.flexcache.smb.wire.Response;
import io.flexcache.smb.wire.Violation;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.WriteBufferWaterMark;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One TCP connection, and the keys of the sessions that use it. Any thread may call the public methods. */
public final class Link {
    /** A client that leaves more than this unread is cut off. Only breaks and the answers to parked frames can go so far. */
    static final int MAX_UNSENT_BYTES = 32 << 20;

    private static final Logger LOG = Logger.getLogger(Link.class.getName());

    /** Hears what comes, in order, on the link's thread. */
    public interface Receiver {
        void greeted(FirstContact contact);

        void received(Frame frame);

        void closed();
    }

    private record Keys(Signer signer, @Nullable Sealer sealer) {}

    private final Channel channel;
    private final Door door;
    private final InetAddress peer;
    private final InetAddress local;
    private final Map<Long, Keys> keys = new ConcurrentHashMap<>();
    private volatile boolean isTrusted;
    private ChannelFuture lastWrite;

    Link(Channel channel, Relayed.Ends ends, Door door) {
        this.channel = channel;
        this.door = door;
        peer = ends.client();
        local = ends.dialled();
        lastWrite = channel.newSucceededFuture();
        channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(MAX_UNSENT_BYTES, MAX_UNSENT_BYTES));
    }

    public InetAddress peer() {
        return peer;
    }

    public InetAddress local() {
        return local;
    }

    /** Whether somebody has logged on through it. */
    public boolean isTrusted() {
        return isTrusted;
    }

    /** Takes the keys of a session that has logged on. */
    public void admit(long sessionId, Signer signer, @Nullable Sealer sealer) {
        keys.put(sessionId, new Keys(signer, sealer));
        isTrusted = true;
        door.trust(channel);
    }

    public void forget(long sessionId) {
        keys.remove(sessionId);
    }

    /** Sends the responses as one frame, after all that were given before. */
    public void send(List<Response> responses, @Nullable Sealer sealer) {
        onThread(() -> {
            if (channel.isWritable()) {
                lastWrite = FrameWriter.write(channel, responses, sealer);
            } else {
                close("it does not read its responses");
            }
        });
    }

    /** Closes it after what has been sent, as far as the socket takes that at once. */
    public void close(String why) {
        LOG.fine(() -> "Closing the SMB connection from %s: %s".formatted(peer.getHostAddress(), why));
        onThread(() -> {
            var _ = channel.close();
        });
    }

    /** Decrypts a frame in place, and gives what did it (MS-SMB2 section 3.3.5.2.1.1). */
    Sealer decrypt(ByteBuffer frame) {
        Violation.raiseIf(frame.limit() < Sealer.HEADER_BYTES + Sealer.SPARE_BYTES, "a frame is cut short");
        Keys known = keys.get(frame.getLong(Sealer.SESSION_ID));
        Sealer sealer = known == null ? null : known.sealer();
        if (sealer == null || !sealer.open(frame)) {
            throw new Violation("a frame cannot be decrypted");
        }
        return sealer;
    }

    /** Spares the loop the work. What follows from a wrong signature is the loop's to say. */
    void checkSignature(Message message) {
        Keys known = message.isSigned() ? keys.get(message.sessionId()) : null;
        if (known != null) {
            var _ = message.isSignedBy(known.signer());
        }
    }

    /** For the link's thread. */
    boolean hasUnsent() {
        return !lastWrite.isDone();
    }

    void afterSending(Runnable task) {
        onThread(() -> lastWrite.addListener(_ -> task.run()));
    }

    /** Never at once, so that tasks keep their order and the loop is not held up. */
    void onThread(Runnable task) {
        try {
            channel.eventLoop().execute(task);
        } catch (RejectedExecutionException _) {
            // The server has stopped, and the connection with it.
        }
    }
}
