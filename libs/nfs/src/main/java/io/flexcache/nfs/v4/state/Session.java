package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A session's slots, each of which runs one request at a time and keeps its reply (RFC 8881 section 2.10.6). */
public final class Session {
    public static final int ID_BYTES = 16;

    /**
     * The latest request in a slot.
     *
     * @param fingerprint what a true retransmission has in common with it
     * @param reply completes when it has been answered; empty if the answer was too large to keep
     */
    public record Request(int sequence, long fingerprint, CompletableFuture<Optional<byte[]>> reply) {}

    private final UUID id;
    private final Client client;
    private final ChannelLimits limits;
    private final Backchannel backchannel;
    private final ChangeSlots changes;
    private final @Nullable Request[] slots;
    private final Set<Connection> connections = Collections.newSetFromMap(new WeakHashMap<>());

    Session(UUID id, Client client, ChannelLimits limits, Backchannel backchannel, ChangeSlots changes) {
        this.id = id;
        this.client = client;
        this.limits = limits;
        this.backchannel = backchannel;
        this.changes = changes;
        this.slots = new Request[limits.slots()];
    }

    public static UUID decodeId(XdrReader in) {
        return new UUID(in.int64(), in.int64());
    }

    public static XdrWriter encodeId(XdrWriter out, UUID id) {
        return out.int64(id.getMostSignificantBits()).int64(id.getLeastSignificantBits());
    }

    public UUID id() {
        return id;
    }

    public Client client() {
        return client;
    }

    public ChannelLimits limits() {
        return limits;
    }

    public Backchannel backchannel() {
        return backchannel;
    }

    public ChangeSlots changes() {
        return changes;
    }

    public void bind(Connection connection) {
        connections.add(connection);
    }

    public boolean isBoundTo(Connection connection) {
        return connections.contains(connection);
    }

    /** Puts a new request in its slot and gives nothing, or gives the request that it repeats. */
    public Optional<Request> enter(int slot, Request request) {
        Status.BADSLOT.raiseIf(slot < 0 || slot >= slots.length);
        Request last = slots[slot];
        if (last != null && last.sequence() == request.sequence()) {
            Status.SEQ_FALSE_RETRY.raiseIf(last.fingerprint() != request.fingerprint());
            return Optional.of(last);
        }
        Status.SEQ_MISORDERED.raiseIf(request.sequence() != (last == null ? 1 : last.sequence() + 1));
        Status.DELAY.raiseIf(last != null && !last.reply().isDone());
        slots[slot] = request;
        return Optional.empty();
    }
}
