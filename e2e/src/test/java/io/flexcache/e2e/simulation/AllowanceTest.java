package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.SnapshotRequest;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A cache keeps within its credit at the origin, and within its cap on the link. */
class AllowanceTest extends Story {
    private static final int BLOCK = 64 << 10;
    private static final int BLOCKS = 24;

    /** Each block is one half twice over, so it compresses to a half and neither half compresses at all. */
    @ParameterizedTest
    @ValueSource(strings = {"write", "punch", "truncate"})
    void cuttingCompressedBlocksTakesNoMoreThanWasCharged(String cut) {
        startLarge();
        origin.store.extents().compress(true);
        InodeId file = make(origin, InodeId.ROOT, "f", FileType.FILE);
        for (long block = 0; block < BLOCKS; block++) {
            byte[] half = noise(BLOCK / 2).array();
            mutate(
                    origin,
                    new Mutation.Write(
                            file,
                            block * BLOCK,
                            ByteBuffer.allocate(BLOCK).put(half).put(half).flip()));
        }
        world.await(origin.originAdmin().snapshots().create(new SnapshotRequest("keeps-what-is-cut", null)));
        // The blocks stay compressed when the setting is gone, and the cache remembers that without the origin.
        restart(origin);
        pass(15);
        write(east, file, (long) BLOCKS * BLOCK, "end");
        pass(3);
        cutOff(east);
        restart(east);
        long before = origin.store.extentTable().liveBytes();
        for (long middle = BLOCKS * BLOCK - BLOCK / 2; middle > 0; middle -= BLOCK) {
            mutate(
                    east,
                    switch (cut) {
                        case "write" -> writing(file, middle, "x");
                        case "punch" -> new Mutation.Deallocate(file, middle, 1);
                        default -> new Mutation.SetAttributes(file, NewAttributes.ofSize(middle), null);
                    });
        }
        long charged = east.cache.journal().cost();
        reconnect(east);
        flush(east);
        assertThat(origin.store.extentTable().liveBytes() - before).isBetween(BLOCKS * BLOCK / 4L, charged);
    }

    @Test
    void withoutCompressionASmallOverwriteIsChargedLittle() {
        startLarge();
        InodeId file = largeFile(origin, "f", 1);
        write(east, file, BLOCK / 2, "x");
        assertThat(east.cache.journal().cost()).isBetween(1L, 4096L);
    }

    @Test
    void underAWanCapALookupBringsNoData() {
        startLarge();
        west.maxWanBytesPerSecond = BLOCK;
        west.cacheAdmin().apply(west.settings());
        InodeId file = make(east, InodeId.ROOT, "f", FileType.FILE);
        mutate(east, new Mutation.Write(file, 0, noise(BLOCK)));
        long before = west.wan.toCache.carriedBytes;
        assertThat(find(west, "f")).isEqualTo(file);
        assertThat(west.wan.toCache.carriedBytes - before).isLessThan(BLOCK / 8);
        assertThat(read(west, file)).isEqualTo(read(east, file));
    }
}
