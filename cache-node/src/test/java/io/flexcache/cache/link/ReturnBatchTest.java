package io.flexcache.cache.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.testkit.SimulatedHost;
import io.flexcache.testkit.World;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ReturnBatchTest {
    private final SimulatedHost host = new SimulatedHost(new World(1), "cache", 64);
    private final List<Wire.Return> sent = new ArrayList<>();
    private final List<Long> awaitedRecords = new ArrayList<>();
    private ReturnBatch batch;

    @BeforeEach
    void start() {
        host.start();
        batch = new ReturnBatch(host.store.tables().log());
    }

    private static Wire.Delegation delegation(Wire.Kind kind, long inode) {
        return Wire.Delegation.newBuilder().setKind(kind).setInode(inode).build();
    }

    private void drain() {
        batch.drainTo((message, record) -> {
            sent.add(message.getGiveBack());
            awaitedRecords.add(record);
        });
    }

    @Test
    void onlyABatchWithAWriteDelegationWaitsForTheRecordThatGaveItUp() {
        host.store.tables().put(CacheSchema.CREDIT, 1L);
        long record = host.store.tables().log().appended();
        batch.relinquished();
        host.store.tables().put(CacheSchema.CREDIT, 2L);

        batch.add(delegation(Wire.Kind.READ, 2));
        drain();
        batch.add(delegation(Wire.Kind.READ, 3));
        batch.add(delegation(Wire.Kind.WRITE, 4));
        drain();

        assertThat(record).isPositive();
        assertThat(awaitedRecords).containsExactly(0L, record);
    }

    @Test
    void manyReturnsLeaveOnceInOrderAndInBoundedMessages() {
        List<Wire.Delegation> all = IntStream.rangeClosed(0, Protocol.MAX_BATCH)
                .mapToObj(inode -> delegation(Wire.Kind.READ, inode))
                .toList();
        all.forEach(batch::add);
        drain();
        drain();

        assertThat(sent).extracting(Wire.Return::getDelegationsCount).containsExactly(Protocol.MAX_BATCH, 1);
        assertThat(sent).flatExtracting(Wire.Return::getDelegationsList).isEqualTo(all);
    }
}
