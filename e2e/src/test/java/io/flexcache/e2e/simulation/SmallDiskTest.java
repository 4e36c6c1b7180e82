package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.store.Geometry;
import io.flexcache.store.Store;
import io.flexcache.store.log.Opening;
import io.flexcache.testkit.SimulatedDisk;
import io.flexcache.testkit.SimulatedLoop;
import io.flexcache.testkit.World;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** A store whose size is more than its disk has. */
class SmallDiskTest {
    @Test
    void aSizeThatTheDiskCannotHoldCostsNoCapacityAtTheNextStart() throws IOException {
        var world = new World(1);
        var disk = new SimulatedDisk(world);
        disk.sizeBytes = 256 << 20;
        Bytes secret = Bytes.of("a long secret");
        var loop = new SimulatedLoop(world);
        var store = new Store(loop, disk.files(), Geometry.of(disk.sizeBytes), secret, Opening.TO_SERVE);
        store.grow(Geometry.of(100L << 30));
        long capacity = store.room().capacityBytes();
        loop.kill();

        var restarted =
                new Store(new SimulatedLoop(world), disk.files(), Geometry.of(100L << 30), secret, Opening.TO_SERVE);
        assertThat(restarted.room().capacityBytes()).isEqualTo(capacity).isGreaterThan(200 << 20);
    }
}
