package io.flexcache.peering;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.peering.codec.Effects;
import io.flexcache.peering.codec.Mutations;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.change.Effect;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CodecTest {
    private static final InodeId ONE = new InodeId(1L << 41);
    private static final Bytes NAME = Bytes.of(new byte[] {(byte) 0xfe, 'x'});
    private static final List<Ace> ACL = List.of(new Ace(1, 2, 3, Bytes.of("1000")));

    @Test
    void everyMutationCrossesUnchanged() {
        var all = new NewAttributes(
                0,
                -1,
                0,
                0L,
                new NewAttributes.Time.Now(),
                new NewAttributes.Time.At(Instant.ofEpochSecond(-5, 9)),
                ACL);
        for (Mutation mutation : List.of(
                new Mutation.Create(
                        ONE, NAME, FileType.BLOCK_DEVICE, all, Mutation.IfExists.USE, Bytes.of("v"), Bytes.of("t"), -1),
                new Mutation.Link(ONE, InodeId.ROOT, NAME),
                new Mutation.Remove(ONE, NAME, null),
                new Mutation.Remove(ONE, NAME, false),
                new Mutation.Rename(ONE, NAME, InodeId.ROOT, Bytes.of("to")),
                new Mutation.SetAttributes(ONE, NewAttributes.NONE, Instant.EPOCH),
                new Mutation.SetAttributes(ONE, new NewAttributes(null, null, null, null, null, null, List.of()), null),
                new Mutation.Write(ONE, Long.MAX_VALUE - 3, ByteBuffer.wrap(new byte[] {1, 2, 3}, 1, 2)),
                new Mutation.Allocate(ONE, 1, 2),
                new Mutation.Deallocate(ONE, 3, 4),
                new Mutation.SetXattr(ONE, NAME, Bytes.EMPTY, Mutation.IfExists.REQUIRE),
                new Mutation.SetXattr(ONE, NAME, null, Mutation.IfExists.FAIL))) {
            assertThat(Mutations.decode(Mutations.encode(mutation))).isEqualTo(mutation);
        }
    }

    @Test
    void everyEffectCrossesUnchanged() {
        var inode = new Attributes(
                ONE,
                FileType.SYMLINK,
                07777,
                -2,
                3,
                4,
                5,
                6,
                7,
                Instant.ofEpochSecond(8),
                Instant.ofEpochSecond(-9, 1),
                Instant.ofEpochSecond(10),
                Instant.ofEpochSecond(11),
                -12,
                new InodeId(13),
                new InodeId(14),
                15,
                16,
                Bytes.of("verifier"),
                NAME,
                ACL,
                Map.of(NAME, Bytes.EMPTY));
        ByteBuffer data = ByteBuffer.wrap(new byte[] {1, 2});
        List<Effect> effects = List.of(
                new Effect.PutInode(inode),
                new Effect.AddEntry(InodeId.ROOT, new Entry(NAME, ONE, FileType.FIFO, 3)),
                new Effect.RemoveEntry(InodeId.ROOT, NAME),
                new Effect.PunchHole(ONE, 1, 2),
                new Effect.WriteData(ONE, 9, data));
        assertThat(Effects.decode(Effects.encode(effects), data)).isEqualTo(effects);
    }
}
