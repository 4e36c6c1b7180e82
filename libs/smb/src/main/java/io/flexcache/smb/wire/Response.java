package io.flexcache.smb.wire;

import io.flexcache.smb.call.Reply;
import io.flexcache.smb.keys.Signer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One response. It belongs to the server's loop until it is sent, and then to a network thread. */
public final class Response {
    private static final int ERROR_BYTES = 9;

    private final ByteBuffer header = Header.blank();
    private final List<ByteBuffer> parts = new ArrayList<>(4);
    private int flags = Header.RESPONSE;
    private @Nullable Signer signer;
    private boolean isFinished;

    private Response(List<ByteBuffer> body) {
        parts.add(header);
        if (body.isEmpty()) {
            parts.add(Fields.allocate(ERROR_BYTES).putShort(0, (short) ERROR_BYTES));
        }
        parts.addAll(body);
    }

    public static Response to(Message request, Reply reply, long sessionId, int treeId, int credits) {
        var response = new Response(reply.parts());
        ByteBuffer asked = request.bytes();
        response.flags |= asked.getInt(Header.FLAGS) & (Header.RELATED | Header.PRIORITY | Header.REPLAY);
        response.header
                .putShort(Header.CREDIT_CHARGE, asked.getShort(Header.CREDIT_CHARGE))
                .putInt(Header.STATUS, reply.status().code())
                .putShort(Header.COMMAND, asked.getShort(Header.COMMAND))
                .putShort(Header.CREDITS, (short) credits)
                .putLong(Header.MESSAGE_ID, request.id())
                .putInt(Header.ASYNC_ID, asked.getInt(Header.ASYNC_ID))
                .putInt(Header.TREE_ID, treeId)
                .putLong(Header.SESSION_ID, sessionId);
        return response;
    }

    /** The answer to SMB 1's negotiate (MS-SMB2 section 3.3.5.3.1). */
    public static Response toFirstContact(Reply reply, int credits) {
        var response = new Response(reply.parts());
        response.header.putShort(Header.CREDITS, (short) credits);
        return response;
    }

    /** A break of an oplock or lease, which answers no request and is never signed (sections 3.3.4.6 and 3.3.4.7). */
    public static Response breaking(long sessionId, ByteBuffer body) {
        var response = new Response(List.of(body));
        response.header
                .putShort(Header.COMMAND, (short) 0x12)
                .putLong(Header.MESSAGE_ID, -1)
                .putLong(Header.SESSION_ID, sessionId);
        return response;
    }

    /** Makes it an interim response, or the one that follows that. */
    public void markAsync() {
        flags |= Header.ASYNC;
        header.putLong(Header.ASYNC_ID, header.getLong(Header.MESSAGE_ID));
    }

    public void signWith(Signer key) {
        signer = key;
        flags |= Header.SIGNED;
    }

    /** For the refusal of a signed request whose key the server lacks. Clients take it only with the flag, as Windows sends it. */
    public void flagAsSigned() {
        flags |= Header.SIGNED;
    }

    /** Its bytes, if it is sent alone. */
    public List<ByteBuffer> finish() {
        return finish(false, false);
    }

    /** Pads, links and signs it, the first time, and gives its bytes. Windows pads the last of a chain too. */
    public List<ByteBuffer> finish(boolean isInChain, boolean hasNext) {
        if (!isFinished) {
            isFinished = true;
            int length = 0;
            for (ByteBuffer part : parts) {
                length += part.remaining();
            }
            int padded = Fields.alignedTo8(length);
            if (isInChain && padded > length) {
                parts.add(ByteBuffer.allocate(padded - length));
            }
            header.putInt(Header.FLAGS, flags).putInt(Header.NEXT_COMMAND, hasNext ? padded : 0);
            if (signer != null) {
                header.put(Header.SIGNATURE, signer.sign(parts, header.getLong(Header.MESSAGE_ID), true, false));
            }
        }
        return parts;
    }
}
