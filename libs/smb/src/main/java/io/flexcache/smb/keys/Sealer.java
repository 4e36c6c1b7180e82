package io.flexcache.smb.keys;

import java.nio.ByteBuffer;

/**
 * Encrypts and decrypts one session's frames (MS-SMB2 sections 2.2.41 and 3.1.4.3). A frame is a transform header, the
 * messages, and {@link #SPARE_BYTES} that are not sent. Any thread may call it.
 */
public final class Sealer {
    public static final int PROTOCOL = 0x424D53FD;
    public static final int HEADER_BYTES = 52;
    public static final int SESSION_ID = 44;

    /** The JDK wants the tag behind the text, and the protocol has it in front. */
    public static final int SPARE_BYTES = Aead.TAG_BYTES;

    private static final int TAG = 4;
    private static final int NONCE = 20;
    private static final int SIZE = 36;
    private static final int FLAGS = 42;
    private static final short ENCRYPTED = 1;

    private final long sessionId;
    private final Aead outgoing;
    private final Aead incoming;
    private long sealed;

    public Sealer(long sessionId, Encryption encryption, byte[] outgoingKey, byte[] incomingKey) {
        this.sessionId = sessionId;
        outgoing = encryption.with(outgoingKey);
        incoming = encryption.with(incomingKey);
    }

    public long sessionId() {
        return sessionId;
    }

    /** Fills in the header of a little-endian frame, and encrypts the rest. */
    public void seal(ByteBuffer frame) {
        frame.put(0, new byte[HEADER_BYTES])
                .putInt(0, PROTOCOL)
                .putInt(SIZE, frame.limit() - HEADER_BYTES - SPARE_BYTES)
                .putShort(FLAGS, ENCRYPTED)
                .putLong(SESSION_ID, sessionId);
        synchronized (outgoing) {
            frame.putLong(NONCE, ++sealed);
            outgoing.encrypt(nonce(frame, outgoing), associated(frame), text(frame));
        }
        frame.put(TAG, frame, frame.limit() - SPARE_BYTES, Aead.TAG_BYTES);
    }

    /** Decrypts a little-endian frame, and says whether it is what the client sent. */
    public boolean open(ByteBuffer frame) {
        if (frame.getInt(SIZE) != frame.limit() - HEADER_BYTES - SPARE_BYTES || frame.getShort(FLAGS) != ENCRYPTED) {
            return false;
        }
        frame.put(frame.limit() - SPARE_BYTES, frame, TAG, Aead.TAG_BYTES);
        synchronized (incoming) {
            return incoming.decrypt(nonce(frame, incoming), associated(frame), text(frame));
        }
    }

    private static byte[] nonce(ByteBuffer frame, Aead cipher) {
        var nonce = new byte[cipher.nonceBytes()];
        frame.get(NONCE, nonce);
        return nonce;
    }

    private static byte[] associated(ByteBuffer frame) {
        var associated = new byte[HEADER_BYTES - NONCE];
        frame.get(NONCE, associated);
        return associated;
    }

    private static ByteBuffer text(ByteBuffer frame) {
        return frame.slice(HEADER_BYTES, frame.limit() - HEADER_BYTES);
    }
}
