package io.flexcache.smb.call;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** One request for a service, already checked for its signature, credits and structure size. Only the server's loop may call it. */
public interface Request {
    int HEADER_BYTES = 64;

    Command command();

    Tree tree();

    /** Little-endian, with the header at index 0, as the protocol's offsets count. It is valid until the reply is given. */
    ByteBuffer message();

    /** A little-endian buffer for the reply's data, with whatever it held before. It is taken back once the reply is sent. */
    default ByteBuffer buffer(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** The id at that index of the message, or that of the request before if the two are related. The next may inherit it. */
    FileId fileId(int index);

    /** Names the open that a create has made, for the related requests that follow. */
    void opened(FileId id);

    /** Whether the client may have sent it before, on another connection. */
    boolean isReplay();

    /** Whether no request follows it in its chain. */
    boolean isLast();

    /**
     * Says that the reply must wait for somebody else, so the client is told so at once. {@code cancelled} runs if the client
     * cancels or the connection ends, and must lead to the reply. A later call replaces it. A request that is merely slow
     * gets its interim response without this.
     */
    void willWait(Runnable cancelled);
}
