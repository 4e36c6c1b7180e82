package io.flexcache.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Clients that read and write shared registers, and the history of what they saw, which Porcupine checks. Any thread may call it. */
final class Registers {
    private static final int FILES = 8;
    private static final int SLOTS = 3;
    private static final int SLOT_BYTES = 40_000;

    private final Queue<String> history = new ConcurrentLinkedQueue<>();
    private final AtomicLong lastValue = new AtomicLong();
    private final long began = System.nanoTime();
    private final List<FileHandle> files = new ArrayList<>();
    private volatile boolean over;

    Registers(InetSocketAddress server) {
        try (NfsClient client = NfsClient.mount(server)) {
            IntStream.range(0, FILES).forEach(file -> files.add(client.create(client.root(), "f" + file)));
        }
    }

    /** Has each client's {@link #work} return. */
    void end() {
        over = true;
    }

    void readAllAt(InetSocketAddress server) {
        try (NfsClient client = NfsClient.mount(server)) {
            IntStream.range(0, FILES * SLOTS).forEach(register -> read(client, register / SLOTS, register % SLOTS));
        }
    }

    /** Gives the checker's words. */
    String assertLinearizable() {
        String verdict = check(history);
        assertThat(verdict).contains(history.size() + " operations are linearizable");
        return verdict.strip();
    }

    /** A request is never sent again over a new connection, since it may have run. */
    int work(InetSocketAddress node, int seed) throws InterruptedException {
        var random = new Random(seed);
        int answered = 0;
        while (!over) {
            try (NfsClient client = NfsClient.mount(node)) {
                while (!over) {
                    // Each site has files that it mostly keeps to itself, so that dirty data builds up.
                    int file = random.nextInt(4) == 0 ? random.nextInt(FILES) : seed % 3 * 2 + random.nextInt(2);
                    if (random.nextBoolean()) {
                        write(client, file, random.nextInt(SLOTS));
                    } else {
                        read(client, file, random.nextInt(SLOTS));
                    }
                    answered++;
                    Thread.sleep(random.nextInt(80));
                }
            } catch (UncheckedIOException killed) {
                Thread.sleep(200);
            }
        }
        return answered;
    }

    private void write(NfsClient client, int file, int slot) {
        long value = lastValue.incrementAndGet();
        byte[] data = content(value);
        long start = now();
        long end = 0;
        try {
            client.write(files.get(file), (long) slot * SLOT_BYTES, data);
            end = now();
        } finally {
            history.add(line(file + "/" + slot, true, value, start, end));
        }
    }

    private void read(NfsClient client, int file, int slot) {
        long start = now();
        byte[] data = Arrays.copyOf(client.read(files.get(file), (long) slot * SLOT_BYTES, SLOT_BYTES), SLOT_BYTES);
        long value = ByteBuffer.wrap(data).getLong();
        history.add(line(file + "/" + slot, false, value, start, now()));
        assertThat(Arrays.mismatch(data, content(value))).isEqualTo(-1);
    }

    private static byte[] content(long value) {
        return value == 0
                ? new byte[SLOT_BYTES]
                : ByteBuffer.wrap(Pieces.of((int) value, SLOT_BYTES))
                        .putLong(value)
                        .array();
    }

    private long now() {
        return System.nanoTime() - began + 1;
    }

    static String line(String register, boolean write, long value, long start, long end) {
        return "{\"register\":\"%s\",\"write\":%b,\"value\":%d,\"start\":%d,\"end\":%d}"
                .formatted(register, write, value, start, end);
    }

    static String check(Collection<String> lines) {
        Run run = Run.of(
                new ProcessBuilder("go", "run", ".")
                        .directory(Checkout.file("e2e/faults/linearizable").toFile()),
                String.join("\n", lines));
        return run.out() + run.err();
    }
}
