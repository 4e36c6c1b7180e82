package io.flexcache.smb.call;

import io.flexcache.volume.Caller;
import java.nio.ByteBuffer;
import java.util.UUID;

/** One session's use of one share. Only the server's loop may call it. Compared by identity. */
public interface Tree {
    long sessionId();

    /** The client machine's name for itself, which scopes its leases. */
    UUID clientGuid();

    Dialect dialect();

    /** Who the session's user is now, after squashing. The client is the same for every session. */
    Caller caller();

    /** Whether the share refuses changes now. */
    boolean isReadOnly();

    /** Sends a break of an oplock on a connection of this session, and says whether there was one. */
    boolean breakOplock(ByteBuffer body);
}
