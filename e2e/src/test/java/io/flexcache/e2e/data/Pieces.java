package io.flexcache.e2e.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;

/** Files of random pieces, each of which follows from its number. */
public final class Pieces {
    private Pieces() {}

    public static byte[] of(int number, int length) {
        var bytes = new byte[length];
        new SplittableRandom(number).nextBytes(bytes);
        return bytes;
    }

    public static void write(NfsClient client, FileHandle file, int pieces, int length) {
        Set<Long> verifiers = new HashSet<>();
        for (int piece = 0; piece < pieces; piece++) {
            verifiers.add(client.writeUnstable(file, (long) piece * length, of(piece, length)));
        }
        assertThat(verifiers).containsExactly(client.commit(file));
    }

    public static void assertHolds(NfsClient client, FileHandle file, int pieces, int length) {
        assertThat(client.getattr(file).size()).isEqualTo((long) pieces * length);
        for (int piece = 0; piece < pieces; piece++) {
            assertThat(Arrays.mismatch(client.read(file, (long) piece * length, length), of(piece, length)))
                    .as("piece %d", piece)
                    .isEqualTo(-1);
        }
    }
}
