package io.flexcache.peering;

import io.flexcache.peering.wire.Wire;

/** One end of a link. Only the node's loop calls it, and its listener is called there. */
public interface Link<M> {
    /** Never blocks; senders keep to the protocol's windows. On a closed link it does nothing. */
    void send(Lane lane, M message);

    /** The listener hears nothing more. */
    void close();

    /** What one end hears. */
    interface Listener<M> {
        /** Both lanes are up; nothing is sent before. */
        void opened();

        void received(M message);

        /** {@code refused} says that the other end answered and will not have us. */
        void closed(String reason, boolean refused);
    }

    /** How a cache reaches its origin. */
    interface Dialer {
        Link<Wire.CacheMessage> dial(Listener<Wire.OriginMessage> listener);
    }

    /** How an origin takes a cache that has proved who it is. */
    interface Acceptor {
        Listener<Wire.CacheMessage> accept(PeerId peer, Link<Wire.OriginMessage> link);
    }
}
