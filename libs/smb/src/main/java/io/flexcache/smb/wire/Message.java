package io.flexcache.smb.wire;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.keys.Signer;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One request. It belongs to the network thread that read it, and then to the server's loop. */
public final class Message {
    public static final int MAX_CHAIN = 128;

    private static final List<Command> COMMANDS = List.of(Command.values());

    private final ByteBuffer bytes;
    private final long sessionId;
    private final int treeId;
    private @Nullable Signer checkedWith;
    private boolean isAuthentic;

    private Message(ByteBuffer bytes, @Nullable Message before) {
        this.bytes = bytes;
        Message heir = isRelated() ? before : null;
        sessionId = heir == null ? bytes.getLong(Header.SESSION_ID) : heir.sessionId;
        treeId = heir == null ? bytes.getInt(Header.TREE_ID) : heir.treeId;
    }

    /** Splits a little-endian frame into its requests (MS-SMB2 section 3.3.5.2.7), or throws a {@link Violation}. */
    public static List<Message> chain(ByteBuffer frame) {
        List<Message> chain = new ArrayList<>(1);
        Message last = null;
        for (int at = 0, next = -1; next != 0; at += next) {
            int left = frame.limit() - at;
            Violation.raiseIf(left < Header.BYTES + Short.BYTES, "a message is cut short");
            Violation.raiseIf(
                    frame.getInt(at) != Header.PROTOCOL
                            || frame.getShort(at + Header.STRUCTURE_SIZE) != Header.BYTES
                            || (frame.getInt(at + Header.FLAGS) & Header.RESPONSE) != 0,
                    "a message is no request of SMB 2");
            next = frame.getInt(at + Header.NEXT_COMMAND);
            Violation.raiseIf(
                    next != 0 && (next <= Header.BYTES || next > left || next % 8 != 0), "a chain is malformed");
            Violation.raiseIf(chain.size() == MAX_CHAIN, "a chain is too long");
            last = new Message(Fields.slice(frame, at, next == 0 ? left : next), last);
            chain.add(last);
        }
        return chain;
    }

    /** With the header at index 0. */
    public ByteBuffer bytes() {
        return bytes;
    }

    /** Null for a number that is no command's. */
    public @Nullable Command command() {
        int number = bytes.getChar(Header.COMMAND);
        return number < COMMANDS.size() ? COMMANDS.get(number) : null;
    }

    public long id() {
        return bytes.getLong(Header.MESSAGE_ID);
    }

    /** For a cancel: the request that it means. An async id is its request's message id. */
    public long cancelledId() {
        return has(Header.ASYNC) ? bytes.getLong(Header.ASYNC_ID) : id();
    }

    /** That of the request before, if the two are related. */
    public long sessionId() {
        return sessionId;
    }

    /** That of the request before, if the two are related. */
    public int treeId() {
        return treeId;
    }

    public int creditCharge() {
        return Math.max(1, bytes.getChar(Header.CREDIT_CHARGE));
    }

    public int creditsWanted() {
        return bytes.getChar(Header.CREDITS);
    }

    public short channelSequence() {
        return bytes.getShort(Header.STATUS);
    }

    public boolean isRelated() {
        return has(Header.RELATED);
    }

    public boolean isSigned() {
        return has(Header.SIGNED);
    }

    public boolean isReplay() {
        return has(Header.REPLAY);
    }

    public boolean isLast() {
        return bytes.getInt(Header.NEXT_COMMAND) == 0;
    }

    private boolean has(int flag) {
        return (bytes.getInt(Header.FLAGS) & flag) != 0;
    }

    /** The answer is kept, so a network thread can work it out before the loop asks. */
    @SuppressWarnings("ReferenceEquality")
    public boolean isSignedBy(Signer signer) {
        if (checkedWith != signer) {
            List<ByteBuffer> parts = List.of(
                    bytes.slice(0, Header.SIGNATURE),
                    ByteBuffer.allocate(Signer.SIGNATURE_BYTES),
                    bytes.slice(Header.BYTES, bytes.limit() - Header.BYTES));
            isAuthentic = MessageDigest.isEqual(
                    signer.sign(parts, id(), false, command() == Command.CANCEL),
                    Fields.bytes(bytes, Header.SIGNATURE, Signer.SIGNATURE_BYTES));
            checkedWith = signer;
        }
        return isAuthentic;
    }
}
