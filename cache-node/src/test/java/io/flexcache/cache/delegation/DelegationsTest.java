package io.flexcache.cache.delegation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.Leases;
import io.flexcache.peering.wire.Wire;
import io.flexcache.testkit.SimulatedHost;
import io.flexcache.testkit.World;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Planner;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DelegationsTest {
    private static final InodeId READ = new InodeId(2);
    private static final InodeId WRITTEN = new InodeId(3);

    private final World world = new World(1);
    private final SimulatedHost host = new SimulatedHost(world, "cache", 64);
    private Delegations delegations;

    @BeforeEach
    void start() {
        host.start();
        delegations = new Delegations(
                host.loop, host.store.tables(), Leases.granted(host.loop), new Journal(host.loop, host.store));
    }

    private void cutPowerAfterSync() {
        world.await(host.store.sync());
        host.kill(true);
        start();
    }

    private Attributes attributes(InodeId inode) {
        return Planner.root(host.loop.now()).edit().id(inode).build();
    }

    private Held grant(Wire.Kind kind, InodeId inode) {
        return delegations.granted(
                Wire.Grant.newBuilder()
                        .setKind(kind)
                        .setGeneration(7)
                        .setCoversLocks(true)
                        .build(),
                attributes(inode));
    }

    @Test
    void writeDelegationsSurviveARestartAndReadDelegationsDoNot() {
        grant(Wire.Kind.READ, READ);
        grant(Wire.Kind.WRITE, WRITTEN);
        host.store.tables().atomically(() -> delegations.changed(attributes(WRITTEN), 42));
        assertThat(delegations.all()).extracting(Held::inode).containsExactly(READ, WRITTEN);

        cutPowerAfterSync();

        assertThat(delegations.all())
                .singleElement()
                .returns(WRITTEN, Held::inode)
                .returns(true, Held::isWritable)
                .returns(true, Held::coversLocks)
                .returns(7L, Held::generation)
                .returns(42L, Held::lastChange);
    }

    @Test
    void onlyReadDelegationsNeedTheLease() {
        grant(Wire.Kind.READ, READ);
        grant(Wire.Kind.WRITE, WRITTEN);
        assertThat(List.of(READ, WRITTEN)).allMatch(delegations::isCurrent);

        world.run(Duration.ofSeconds(10));
        assertThat(Stream.of(READ, WRITTEN).filter(delegations::isCurrent)).containsExactly(WRITTEN);
    }

    @Test
    void aDowngradedDelegationDoesNotComeBackAtARestart() {
        delegations.end(grant(Wire.Kind.WRITE, WRITTEN), true);
        assertThat(delegations.isCurrent(WRITTEN)).isTrue();
        assertThat(delegations.writer(WRITTEN)).isNull();

        cutPowerAfterSync();
        assertThat(delegations.all()).isEmpty();
    }

    @Test
    void aDiscardedCopyStaysUnusableAfterARestart() {
        delegations.discard(grant(Wire.Kind.WRITE, WRITTEN));
        cutPowerAfterSync();

        assertThat(delegations.isCurrent(WRITTEN)).isFalse();
        assertThat(delegations.writer(WRITTEN).isWritable()).isFalse();
    }
}
