package io.flexcache.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.FileDisk;
import io.flexcache.store.disk.Index;
import io.flexcache.store.disk.MirroredIndex;
import io.flexcache.store.disk.StoreFiles;
import io.flexcache.store.log.Opening;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.ThreadLoop;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A store whose size is more than its disk has. */
class SmallDiskTest {
    private static final long DISK_BYTES = 256 << 20;

    @TempDir
    Path folder;

    /** Real files, on a disk that says it has only {@link #DISK_BYTES} for them and the two copies of the index. */
    private static Disk small(Path files, Index index) throws IOException {
        Disk real = new FileDisk(Files.createDirectories(files));
        return (Disk) Proxy.newProxyInstance(
                Disk.class.getClassLoader(), new Class<?>[] {Disk.class}, (_, method, arguments) -> {
                    if (!method.getName().equals("availableBytes")) {
                        return method.invoke(real, arguments);
                    }
                    try (Stream<Path> segments = Files.list(files)) {
                        return DISK_BYTES
                                - 2 * index.sizeBytes()
                                - segments.mapToLong(each -> each.toFile().length())
                                        .sum();
                    }
                });
    }

    /** RocksDB compacts when it likes, which would shift the capacity by some bytes. */
    private static Index ofFixedSize(Index real) {
        return (Index) Proxy.newProxyInstance(
                Index.class.getClassLoader(),
                new Class<?>[] {Index.class},
                (_, method, arguments) ->
                        method.getName().equals("sizeBytes") ? 4096L : method.invoke(real, arguments));
    }

    /** Starts the store at one size, grows it to another, and stops it as a crash does. */
    private long capacity(Geometry atStart, Geometry later) throws IOException {
        Index index = ofFixedSize(new MirroredIndex(folder, true));
        var files = new StoreFiles(small(folder.resolve("log"), index), new FileDisk(folder.resolve("echo")), index);
        var loop = new ThreadLoop("test");
        // No upkeep runs, whose rows would shift the capacity by some bytes.
        loop.close();
        try (var store = new Store(loop, files, atStart, Bytes.of("a long secret"), Opening.TO_SERVE)) {
            store.grow(later);
            return store.room().capacityBytes();
        }
    }

    @Test
    void aSizeThatTheDiskCannotHoldCostsNoCapacityAtTheNextStart() throws IOException {
        Geometry tooLarge = Geometry.of(100L << 30);
        long capacity = capacity(Geometry.of(DISK_BYTES), tooLarge);

        assertThat(capacity(tooLarge, tooLarge)).isEqualTo(capacity).isGreaterThan(200 << 20);
    }
}
