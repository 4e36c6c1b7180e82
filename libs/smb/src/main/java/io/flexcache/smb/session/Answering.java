package io.flexcache.smb.session;

import io.flexcache.smb.keys.Signer;
import io.flexcache.smb.wire.Message;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;

/** A request as the commands that make sessions and trees see it. They have a say in its response's header. */
public interface Answering {
    Connection connection();

    Message request();

    /** The session that the request was checked against. In a chain its header may name another. */
    long sessionId();

    void answerAsSession(long sessionId);

    void answerAsTree(int treeId);

    void signWith(Signer signer);

    /** Has the response sent alone, and shows its bytes to the reader first. */
    void beforeSending(Consumer<List<ByteBuffer>> reader);
}
