package io.flexcache.nfs.qos;

import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.volume.Caller;
import io.flexcache.volume.loop.Rates;
import io.flexcache.volume.loop.Throttle;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/** Holds NFS's requests to the node's two limits. Neither holds back a request on account of the other. It belongs to the event loop. */
public final class RateLimits {
    private final Throttle operations;
    private final Throttle bytes;
    private final Transport transport;
    private final Map<Connection, Integer> unanswered = new HashMap<>();

    public RateLimits(Rates rates, Transport transport) {
        operations = rates.operations();
        bytes = rates.bytes();
        this.transport = transport;
    }

    /** Runs a request in its host's turn. */
    public CompletableFuture<?> operation(Call call, Supplier<CompletableFuture<?>> request) {
        return operations.isLimited()
                ? transport.onLoop(operations.turn(call.peer(), 1)).thenCompose(_ -> request.get())
                : request.get();
    }

    /** Runs a read or write in its caller's turn. It is charged for {@code most} bytes until it has said how many it moved. */
    public <T> CompletableFuture<T> transfer(
            Caller caller, int most, Supplier<CompletableFuture<T>> transfer, ToIntFunction<T> moved) {
        if (!bytes.isLimited()) {
            return transfer.get();
        }
        return transport
                .onLoop(bytes.turn(caller, most))
                .thenCompose(_ -> transfer.get()
                        .whenComplete((result, thrown) ->
                                bytes.refund(most - (thrown == null ? moved.applyAsInt(result) : 0))));
    }

    /** Notes a call that may be waiting on a limit, for {@link #holdsBack}. */
    public void watch(Call call, CompletableFuture<?> answered) {
        if ((operations.isLimited() || bytes.isLimited()) && !answered.isDone()) {
            unanswered.merge(call.connection(), 1, Integer::sum);
            var _ = answered.whenComplete((_, _) ->
                    unanswered.computeIfPresent(call.connection(), (_, count) -> count == 1 ? null : count - 1));
        }
    }

    /** Whether a lease's renewal may be stuck behind calls that wait here, which fill the connection or its session's slots. */
    public boolean holdsBack(Connection connection) {
        return unanswered.containsKey(connection) && connection.isOpen();
    }
}
