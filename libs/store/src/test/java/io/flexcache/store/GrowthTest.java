package io.flexcache.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.FileDisk;
import io.flexcache.store.disk.Index;
import io.flexcache.store.disk.MirroredIndex;
import io.flexcache.store.disk.StoreFiles;
import io.flexcache.store.log.Opening;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.ThreadLoop;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a store costs does not grow with its segments. They are real files, and small. */
class GrowthTest {
    private static final Geometry SMALL = new Geometry(1L << 40, 16 << 10, 1 << 20, 1024);

    @TempDir
    Path folder;

    private final AtomicLong calls = new AtomicLong();
    private final AtomicLong descriptors = new AtomicLong();
    private ThreadLoop loop;
    private Store store;

    /** Counts each call to the disk or the index, each row and name that they give, and the files that are open. */
    private <T> T counted(Class<T> type, T real) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (_, method, arguments) -> {
                    Object result = method.invoke(real, arguments);
                    calls.addAndGet(result instanceof List<?> names ? names.size() : 1);
                    if (type == Disk.Segment.class && method.getName().equals("close")) {
                        descriptors.decrementAndGet();
                    }
                    if (result instanceof Disk.Segment segment) {
                        descriptors.incrementAndGet();
                        return counted(Disk.Segment.class, segment);
                    }
                    return result instanceof Index.Cursor rows ? counted(Index.Cursor.class, rows) : result;
                }));
    }

    private void open() throws IOException {
        loop = new ThreadLoop("test");
        Files.createDirectories(folder.resolve("log"));
        var files = new StoreFiles(
                counted(Disk.class, new FileDisk(folder.resolve("log"))),
                new FileDisk(folder.resolve("echo")),
                counted(Index.class, new MirroredIndex(folder, true)));
        store = loop.call(() -> {
                    try {
                        return new Store(loop, files, SMALL, Bytes.of("a long secret"), Opening.TO_SERVE);
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                })
                .join();
    }

    @AfterEach
    void close() throws IOException {
        loop.await(() -> Attempts.untilDone(loop, () -> {
            if (!store.segments().newlySealed().isEmpty()) {
                throw new NotYet(store.progress());
            }
            return store.tables().checkpoint();
        }));
        loop.close();
        store.close();
    }

    private void write(int from, int to) {
        for (int i = from; i < to; i++) {
            long stream = i + 1L;
            loop.call(() -> {
                        store.tables()
                                .atomically(
                                        12_000,
                                        () -> store.extents()
                                                .write(stream, 0, ByteBuffer.wrap(Fixture.random(stream, 12_000)), 0));
                        return null;
                    })
                    .join();
        }
        loop.await(store::sync);
    }

    /** Of a start, the upkeep that follows it, and the removal of a file. */
    private long cost(long stream) throws IOException {
        close();
        calls.set(0);
        open();
        long segment = ((Extent.Stored) loop.call(() -> store.extents().list(stream, 0, 1))
                        .join()
                        .getFirst()
                        .content())
                .segment();
        loop.execute(() -> store.tables().atomically(() -> store.extents().delete(stream)));
        loop.await(store::progress);
        await().until(() -> !Files.exists(folder.resolve("log/%012d.segment".formatted(segment))));
        return calls.get();
    }

    @Test
    void startingUpkeepAndDescriptorsStayFlat() throws IOException {
        int many = Integer.getInteger("growth.segments", 2000);
        open();
        write(0, 20);
        long withFew = cost(1);
        write(20, many);
        assertThat(new FileDisk(folder.resolve("log")).segments()).hasSizeGreaterThan(many - 5);
        assertThat(cost(2)).isLessThan(2 * withFew);

        for (long stream = 3; stream <= many; stream++) {
            long each = stream;
            ByteBuffer into = ByteBuffer.allocate(12_000);
            assertThat(loop.await(() -> store.reader().read(store.extents().list(each, 0, 12_000), 0, into)))
                    .isEmpty();
            assertThat(Arrays.mismatch(into.array(), Fixture.random(each, 12_000)))
                    .isEqualTo(-1);
        }
        assertThat(descriptors).hasValueBetween(1, 140);
    }
}
