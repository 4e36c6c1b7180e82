package io.flexcache.peering;

import io.flexcache.peering.wire.Wire;
import java.util.concurrent.CompletableFuture;

/** One end of a link. Only the node's loop calls it, and its listener is called there. */
public interface Link<M> {
    /** Never blocks; senders keep to the protocol's windows. On a closed link it does nothing. */
    void send(Lane lane, M message);

    /** Completes once the transport has taken all that was sent on the lane so far. On a closed link it may not. */
    CompletableFuture<Void> drained(Lane lane);

    /** The listener hears nothing more. */
    void close();

    /** What one end hears. */
    interface Listener<M> {
        /** Both lanes are up; nothing is sent before. */
        void opened();

        void received(M message);

        /** Part of a message has crossed, either way, so the other end lives. */
        default void stirred() {}

        /** How many bytes each way of the link has been found to take without a long queue. */
        default void measured(long sendingBytes, long receivingBytes) {}

        /** {@code refused} says that the other end proved who it is, and will not have us. */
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
