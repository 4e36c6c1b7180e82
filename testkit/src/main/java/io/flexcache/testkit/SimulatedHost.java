package io.flexcache.testkit;

import io.flexcache.store.Geometry;
import io.flexcache.store.Store;
import io.flexcache.store.crypto.EncryptedDisk;
import io.flexcache.store.crypto.EncryptedIndex;
import io.flexcache.store.crypto.Key;
import io.flexcache.store.disk.StoreFiles;
import io.flexcache.store.log.Opening;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.util.List;

/** A store on a simulated loop and disk, which can be started, killed and started again. */
@SuppressWarnings("NullAway.Init") // Each start sets the loop and the store.
public class SimulatedHost {
    public final SimulatedDisk disk;
    protected final World world;
    private final String name;
    private final Geometry geometry;
    private long recoveredAt = -1;
    public SimulatedLoop loop;
    public Store store;

    public SimulatedHost(World world, String name, int segments) {
        this.world = world;
        this.name = name;
        disk = new SimulatedDisk(world);
        disk.encrypted = world.encrypts;
        geometry = new Geometry(
                segments * world.segmentBytes,
                world.segmentBytes,
                world.any(List.of(2048, 8192)),
                world.any(List.of(2, 8, 1024)));
    }

    public boolean isUp() {
        return loop != null && loop.isAlive();
    }

    /** Its disk fails, or it has yet to recover from that. */
    public boolean hasDiskFault() {
        return disk.failing || disk.full || store.problem() != null;
    }

    /** Whether its disk has failed at some time since this moment. */
    public boolean mayHaveMetDiskFaultSince(long moment) {
        return store.problem() != null || recoveredAt >= moment;
    }

    public void start() {
        if (store != null && store.problem() != null) {
            recoveredAt = world.moment();
        }
        loop = new SimulatedLoop(world);
        disk.failing = false;
        disk.full = false;
        try {
            var secret = Bytes.of("secret of " + this);
            StoreFiles files = disk.encrypted
                    ? new StoreFiles(
                            new EncryptedDisk(disk, new Key(secret, "log")),
                            new EncryptedDisk(disk.echo(), new Key(secret, "echo")),
                            new EncryptedIndex(disk, new Key(secret, "index")))
                    : disk.files();
            store = new Store(loop, files, geometry, secret, Opening.TO_SERVE);
        } catch (IOException e) {
            throw new World.Violation("Durable: " + this + " does not recover: " + e.getMessage());
        }
        store.onRecovery(() -> recoveredAt = world.moment());
    }

    public void kill(boolean cutPower) {
        loop.kill();
        if (cutPower) {
            disk.cutPower();
        }
    }

    @Override
    public final String toString() {
        return name;
    }
}
