package io.flexcache.smb.call;

import java.nio.ByteBuffer;
import java.util.UUID;

/** The way to a client machine, whichever of its sessions is there. Only the server's loop may call it. */
public interface Clients {
    /** Sends a break of a lease on the client's oldest connection, and says whether it has one. */
    boolean breakLease(UUID clientGuid, ByteBuffer body);
}
