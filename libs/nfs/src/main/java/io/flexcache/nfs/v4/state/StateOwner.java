package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Owner;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An open-owner or a lock-owner. In version 4.0 it also numbers its requests, and keeps the last one's answer. */
public final class StateOwner {
    /** An answer that a retransmission gets again (RFC 7530 section 9.1.9). */
    public record Answer(
            int sequence,
            int operation,
            Status status,
            Bytes body,
            @Nullable InodeId current) {}

    final Map<InodeId, State> states = new HashMap<>();
    final boolean locks;
    int users;
    long usedNanos;
    /** Kept so that a repeated CLOSE still finds its owner. */
    @Nullable
    OpenState lastClosed;

    private final Client client;
    private final Owner name;
    private @Nullable Answer last;
    private boolean confirmed;

    StateOwner(Client client, Bytes name, boolean locks) {
        this.client = client;
        this.name = new Owner(client.name(), name);
        this.locks = locks;
        this.confirmed = locks || client.usesSessions();
    }

    public Client client() {
        return client;
    }

    public Owner name() {
        return name;
    }

    public @Nullable Answer last() {
        return last;
    }

    public void answered(Answer answer) {
        last = answer;
    }

    public boolean isConfirmed() {
        return confirmed;
    }

    public void confirm() {
        confirmed = true;
    }

    public List<State> states() {
        return List.copyOf(states.values());
    }

    public boolean hasStateOn(InodeId file) {
        return states.containsKey(file);
    }

    /** Whether the state has been neither closed nor freed. */
    public boolean holds(State state) {
        return state.equals(states.get(state.file()));
    }

    /** Runs an action, during which the owner is not forgotten. */
    public CompletableFuture<?> use(Supplier<CompletableFuture<?>> action) {
        users++;
        return Futures.attempt(action).whenComplete((_, _) -> {
            users--;
            usedNanos = System.nanoTime();
        });
    }
}
