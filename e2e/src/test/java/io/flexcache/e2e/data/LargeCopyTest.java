package io.flexcache.e2e.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.ThreeSites;
import io.flexcache.e2e.node.Waiting;
import io.flexcache.nfs.v4.Operation;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Tag("soak")
class LargeCopyTest {
    private static final int MIB = 1 << 20;
    private static final int PIECES = 10 << 10;
    private static final long BYTES = (long) PIECES * MIB;

    private static void awaitShared(NodeProcess origin, long bytes) {
        Waiting.until(
                Duration.ofMinutes(5),
                () -> origin.admin().originStatus().sharedBytes() == bytes,
                () -> "the origin never shared " + bytes + " bytes");
    }

    private static void copy(NodeProcess node, Operation operation, String name) {
        try (NfsClient client = NfsClient.mount(node.nfsAddress());
                var copier = new CopyingClient(node.nfsAddress())) {
            FileHandle target = client.create(client.root(), name);
            long start = System.nanoTime();
            copier.copy(operation, client.lookup("source"), target);
            System.out.printf("%s %s was answered in %d ms%n", operation, name, millisSince(start));
            assertThat(client.getattr(target).size()).isEqualTo(BYTES);
        }
    }

    private static long millisSince(long nanos) {
        return Duration.ofNanos(System.nanoTime() - nanos).toMillis();
    }

    /** Writes another file meanwhile, and reports the longest wait. */
    private static void whileServing(NfsClient client, FileHandle other, Runnable work) {
        long start = System.nanoTime();
        CompletableFuture<Void> done = CompletableFuture.runAsync(work);
        long longest = 0;
        while (!done.isDone()) {
            long sent = System.nanoTime();
            client.write(other, 0, new byte[100]);
            longest = Math.max(longest, millisSince(sent));
        }
        done.join();
        System.out.printf(
                "Finished in %d ms; another client's slowest write took %d ms%n", millisSince(start), longest);
    }

    @Test
    @Timeout(1800)
    void tenGibibytesAreCopiedAtEverySiteWithoutCrossingTheWanOrTakingRoomAgain(@TempDir Path folder) {
        try (ThreeSites sites = ThreeSites.start(folder, "127.0.0.1");
                NfsClient client = NfsClient.mount(sites.origin().nfsAddress(), NfsClient.Options.HARD)) {
            NodeProcess origin = sites.origin();
            Pieces.write(client, client.create(client.root(), "source"), PIECES, MIB);
            FileHandle other = client.create(client.root(), "other");
            long free = origin.admin().originStatus().freeBytes();
            long wan = sites.wanBytes();

            whileServing(client, other, () -> {
                copy(sites.writeBack(), Operation.CLONE, "back");
                awaitShared(origin, BYTES);
            });
            whileServing(client, other, () -> {
                copy(sites.writeAround(), Operation.COPY, "around");
                awaitShared(origin, 2 * BYTES);
            });
            long sent = sites.wanBytes() - wan;
            copy(origin, Operation.CLONE, "home");
            origin.killAndRestart();
            awaitShared(origin, 3 * BYTES);
            long taken = free - origin.admin().originStatus().freeBytes();

            System.out.printf("Two copies sent %d bytes, and three took %d%n", sent, taken);
            assertThat(sent).isLessThan(MIB);
            assertThat(taken).isLessThan(BYTES / 50);
            List.of("source", "back").forEach(name -> client.remove(client.root(), name));
            Pieces.assertHolds(client, client.lookup("home"), PIECES, MIB);
            try (NfsClient far = NfsClient.mount(sites.writeAround().nfsAddress())) {
                assertThat(far.read(far.lookup("around"), BYTES - MIB, MIB)).isEqualTo(Pieces.of(PIECES - 1, MIB));
            }
            assertThat(origin.log()).doesNotContain("Unexpected fault", "OutOfMemoryError");
            origin.stop();
            Run.flexcache("check", "--data", origin.data()).output();
        }
    }
}
