package io.flexcache.volume.sharing;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;

/** A delegation that a file server gave one of its clients, inside the node's own. Compared by identity. */
public interface ClientDelegation {
    InodeId file();

    Bytes client();

    boolean isWrite();

    /**
     * Whether it is a lease, as in SMB. One is not reclaimed after a restart, and its holder keeps no locks under it unless
     * it may write. A directory may have one too.
     */
    default boolean isLease() {
        return false;
    }

    /**
     * Asks for the delegation back, once. It is called on the node's thread and must not block. The server calls {@link
     * Sharing#undelegate} when the client has returned it, or has had its time.
     */
    void recall();
}
