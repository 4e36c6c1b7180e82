package io.flexcache.smb.file.inode;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.Chain;
import io.flexcache.smb.file.field.FileTimes;
import io.flexcache.smb.file.field.Out;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.change.Planner;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class DecodersTest {
    private static final ExtendedAttributes.Pair PAIR =
            new ExtendedAttributes.Pair(Bytes.of("Author"), Bytes.of("nobody"));

    private static Out list() {
        var chain = new Chain(4, 1000);
        chain.add(PAIR.encode());
        chain.add(PAIR.encode());
        return chain.out();
    }

    private static Attributes special(FileType type, String target, long device) {
        Attributes root = Planner.root(Instant.EPOCH);
        return new Attributes(
                root.id(),
                type,
                0,
                0,
                0,
                1,
                0,
                0,
                device,
                Instant.EPOCH,
                Instant.EPOCH,
                Instant.EPOCH,
                Instant.EPOCH,
                0,
                root.id(),
                root.id(),
                0,
                0,
                Bytes.EMPTY,
                Bytes.of(target),
                List.of(),
                Map.of());
    }

    @Test
    void whatIsEncodedIsDecoded() {
        assertThat(ExtendedAttributes.decode(list().toBuffer())).containsExactly(PAIR, PAIR);
        for (Attributes inode : List.of(
                special(FileType.SYMLINK, "../a:b/./c\\d", 0),
                special(FileType.FIFO, "", 0),
                special(FileType.BLOCK_DEVICE, "", 8L << 32 | 1))) {
            assertThat(ReparsePoints.decode(ReparsePoints.encode(inode).toBuffer()))
                    .isEqualTo(new ReparsePoints.Special(inode.type(), inode.target(), inode.device()));
        }
    }

    @Test
    void aDamagedStructureIsDecodedOrRefusedAndNeverFaults() {
        var random = new Random(1);
        Attributes link = special(FileType.SYMLINK, "a/b", 0);
        Attributes device = special(FileType.CHARACTER_DEVICE, "", 1);
        Set<Status> refusals = new HashSet<>();
        for (int i = 0; i < 20_000; i++) {
            Map<Out, Consumer<ByteBuffer>> cases = new LinkedHashMap<>();
            cases.put(list(), ExtendedAttributes::decode);
            cases.put(list(), ExtendedAttributes::decodeNames);
            cases.put(ReparsePoints.encode(link), ReparsePoints::decode);
            cases.put(ReparsePoints.encode(device), ReparsePoints::decode);
            cases.forEach((valid, decoder) -> {
                ByteBuffer damaged =
                        valid.first(random.nextBoolean() ? valid.size() : 1 + random.nextInt(valid.size()));
                random.ints(2, 0, damaged.limit())
                        .forEach(at ->
                                damaged.put(at, (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(24))));
                try {
                    decoder.accept(damaged);
                } catch (Refusal refusal) {
                    refusals.add(refusal.status());
                }
            });
        }
        assertThat(refusals)
                .contains(Status.EA_LIST_INCONSISTENT, Status.INVALID_EA_NAME, Status.IO_REPARSE_DATA_INVALID);
    }

    @Test
    void timesBeyondWindowsShowAsItsFirstAndLast() {
        assertThat(FileTimes.of(Instant.MAX)).isEqualTo(Long.MAX_VALUE);
        assertThat(FileTimes.of(Instant.MIN)).isEqualTo(1);
        assertThat(FileTimes.toInstant(116_444_736_000_000_001L)).isEqualTo(Instant.ofEpochSecond(0, 100));
    }
}
