package io.flexcache.nfs.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import org.junit.jupiter.api.Test;

class RecordReaderTest {
    private static final int LARGE = 1 << 20;

    private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);

    private static ByteBuf start(int bytes) {
        return Unpooled.buffer().writeInt(Integer.MIN_VALUE | LARGE).writeZero(bytes);
    }

    @Test
    void announcingALargeRecordCostsKilobytes() {
        var reader = new RecordReader(allocator, () -> true);
        assertThat(reader.next(start(100))).isNull();
        assertThat(allocator.metric().usedDirectMemory()).isLessThan(8 << 10);
        reader.release();
    }

    @Test
    void strangersRecordCostsKilobytesHoweverMuchOfItComes() {
        var reader = new RecordReader(allocator, () -> false);
        assertThat(reader.next(start(LARGE - 1))).isNull();
        assertThat(allocator.metric().usedDirectMemory()).isLessThan(8 << 10);
        assertThat(reader.next(Unpooled.buffer().writeZero(1)).release()).isTrue();
    }

    @Test
    void connectionThatHasSentALargeRecordReceivesTheNextInPlace() {
        var reader = new RecordReader(allocator, () -> true);
        ByteBuf first = reader.next(start(LARGE));
        assertThat(first.readableBytes()).isEqualTo(LARGE);
        first.release();
        assertThat(reader.next(start(100))).isNull();
        reader.expand();
        ByteBuf rest = reader.lend();
        assertThat(rest.writableBytes()).isEqualTo(LARGE - 100);
        rest.release();
        reader.release();
    }
}
