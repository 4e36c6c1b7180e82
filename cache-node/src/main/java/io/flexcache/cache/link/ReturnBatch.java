package io.flexcache.cache.link;

import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.log.Log;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjLongConsumer;

/** The delegations that have been given back and not yet sent. Only the loop may call it. */
final class ReturnBatch {
    private final Log log;
    private final List<Wire.Delegation> returns = new ArrayList<>();
    private long relinquishedAt;

    ReturnBatch(Log log) {
        this.log = log;
        relinquishedAt = log.appended();
    }

    /** Says whether it is the first. */
    boolean add(Wire.Delegation delegation) {
        returns.add(delegation);
        return returns.size() == 1;
    }

    void relinquished() {
        relinquishedAt = log.appended();
    }

    /** The record that must be durable before the origin hears that a write delegation is gone. */
    long relinquishedAt() {
        return relinquishedAt;
    }

    /** Empties it into messages, each with the record that must be durable before it leaves. */
    void drainTo(ObjLongConsumer<Wire.CacheMessage.Builder> send) {
        if (returns.isEmpty()) {
            return;
        }
        List<Wire.Delegation> batch = List.copyOf(returns);
        returns.clear();
        long durableUpTo = batch.stream().anyMatch(each -> each.getKind() == Wire.Kind.WRITE) ? relinquishedAt : 0;
        for (int i = 0; i < batch.size(); i += Protocol.MAX_BATCH) {
            Wire.Return.Builder part = Wire.Return.newBuilder()
                    .addAllDelegations(batch.subList(i, Math.min(batch.size(), i + Protocol.MAX_BATCH)));
            send.accept(Wire.CacheMessage.newBuilder().setGiveBack(part), durableUpTo);
        }
    }

    void clear() {
        returns.clear();
    }
}
