package io.flexcache.cache.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.store.data.Extents;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.change.TreeView;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class CutsTest {
    private static final int BLOCK = Extents.BLOCK_BYTES;
    private static final int SIZE = 3 * BLOCK + 1000;

    private final Attributes file = Planner.plan(
                    new OneInode(Planner.root(Instant.EPOCH)),
                    Caller.ROOT,
                    Mutation.Create.of(InodeId.ROOT, Bytes.of("f"), FileType.FILE, 0644),
                    Instant.EPOCH)
            .outcome()
            .subject()
            .edit()
            .size(SIZE)
            .build();

    private record OneInode(Attributes only) implements TreeView {
        @Override
        public Attributes inode(InodeId id) {
            return only;
        }

        @Override
        public Optional<Entry> entry(InodeId directory, Bytes name) {
            return Optional.empty();
        }

        @Override
        public InodeId allocate() {
            return new InodeId(2);
        }
    }

    private long cost(Mutation mutation) {
        return Cuts.cost(Planner.plan(new OneInode(file), Caller.ROOT, mutation, Instant.EPOCH));
    }

    private long costOfWriting(long offset, int bytes) {
        return cost(new Mutation.Write(file.id(), offset, ByteBuffer.allocate(bytes)));
    }

    @Test
    void appendingAndReplacingWholeBlocksCutNothing() {
        assertThat(costOfWriting(SIZE, 100)).isZero();
        assertThat(costOfWriting(BLOCK, 2 * BLOCK)).isZero();
    }

    @Test
    void oneByteInTheMiddleOfABlockCostsNearlyAllOfIt() {
        assertThat(costOfWriting(BLOCK / 2, 1)).isEqualTo(BLOCK - 1);
    }

    @Test
    void aHoleCostsTheSmallerSideAtEachEnd() {
        assertThat(cost(new Mutation.Deallocate(file.id(), 100, 2 * BLOCK - 130)))
                .isEqualTo(100 + 30);
    }

    @Test
    void theLastBlockEndsWithTheFile() {
        assertThat(cost(new Mutation.SetAttributes(file.id(), NewAttributes.ofSize(SIZE - 10), null)))
                .isEqualTo(10);
    }
}
