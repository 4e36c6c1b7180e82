package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SparseReadingTest extends Version4Test {
    private static final int MIB = 1 << 20;

    private final byte[] content = new byte[MIB];

    private void write(int offset, int length) {
        var data = new byte[length];
        new Random(offset).nextBytes(data);
        System.arraycopy(data, 0, content, offset, length);
        volume.mutate(Caller.ROOT, new Mutation.Write(file, offset, ByteBuffer.wrap(data)))
                .join();
    }

    private void resize(long size) {
        volume.mutate(Caller.ROOT, new Mutation.SetAttributes(file, NewAttributes.ofSize(size), null))
                .join();
    }

    /** Describes the reply, whose data must be the file's and after which the compound must go on. */
    private List<String> read(long offset, int count) {
        Reply4 reply = client("a" + offset + count)
                .run(atFile().readPlus(offset, count).get(Attribute.SIZE));
        XdrReader in = reply.ok().of(Operation.READ_PLUS);
        boolean end = in.bool();
        List<String> parts = new ArrayList<>();
        for (int left = in.int32(); left > 0; left--) {
            boolean hole = in.bool();
            int start = (int) in.int64();
            if (hole) {
                parts.add("hole " + start + "+" + in.int64());
            } else {
                byte[] data = in.opaque(MIB);
                assertThat(data).isEqualTo(Arrays.copyOfRange(content, start, start + data.length));
                parts.add("data " + start + "+" + data.length);
            }
        }
        assertThat(reply.values().int64()).isEqualTo(volume.inode(file).size());
        if (end) {
            parts.add("end");
        }
        return parts;
    }

    @Test
    void holesAreNamedAndOnlyDataIsSent() {
        write(8192, 5000);
        write(40_960, 100_001);
        write(500_000, 3);

        assertThat(read(0, MIB))
                .containsExactly(
                        "hole 0+8192",
                        "data 8192+8192",
                        "hole 16384+24576",
                        "data 40960+102400",
                        "hole 143360+356352",
                        "data 499712+291",
                        "end");
        assertThat(read(8193, 20_000)).containsExactly("data 8193+8192", "hole 16385+11808");
    }

    @Test
    void aFileWithoutHolesIsOnePart() {
        write(0, MIB);

        assertThat(read(0, MIB)).containsExactly("data 0+1048576", "end");
        assertThat(read(5, 7)).containsExactly("data 5+7");
    }

    @Test
    void aReadOfNothingHasNoParts() {
        resize(10_000);

        assertThat(read(0, MIB)).containsExactly("hole 0+10000", "end");
        assertThat(read(10_000, 1)).containsExactly("end");
        assertThat(read(-1, 1)).containsExactly("end");
        assertThat(read(0, 0)).isEmpty();
    }

    @Test
    void itIsRefusedAsAReadIs() {
        SessionClient client = client("a");
        InodeId secret = make("secret", FileType.FILE, 0600);
        InodeId pipe = make("pipe", FileType.FIFO, 0666);
        client.credential = Credential.of(1000, 1000);

        assertThat(client.run(request().at(secret).readPlus(0, 1)).status).isEqualTo(Status.ACCESS);
        assertThat(client.run(request().at(InodeId.ROOT).readPlus(0, 1)).status).isEqualTo(Status.ISDIR);
        assertThat(client.run(request().at(pipe).readPlus(0, 1)).status).isEqualTo(Status.WRONG_TYPE);
    }
}
