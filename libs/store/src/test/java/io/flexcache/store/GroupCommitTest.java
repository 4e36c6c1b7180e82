package io.flexcache.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.FileDisk;
import io.flexcache.store.log.Echo;
import io.flexcache.store.log.Log;
import io.flexcache.store.log.Opening;
import io.flexcache.store.log.Position;
import io.flexcache.store.log.Segments;
import io.flexcache.volume.loop.ThreadLoop;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The log on real files whose syncs the test holds, counts and fails. */
class GroupCommitTest {
    private final ThreadLoop loop = new ThreadLoop("test");
    private final Semaphore allowed = new Semaphore(1_000_000);
    private final AtomicInteger syncs = new AtomicInteger();
    private volatile boolean failing;
    private Log log;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        log = new Log(
                loop,
                new Segments(watched(Disk.class, new FileDisk(folder)), 1 << 20),
                new Echo(new FileDisk(folder.resolve("echo")), 1),
                1,
                Position.START,
                Opening.TO_SERVE,
                body -> {});
        syncs.set(0);
    }

    private <T> T watched(Class<T> type, T real) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    if (method.getName().equals("sync")) {
                        syncs.incrementAndGet();
                        allowed.acquire();
                        if (failing) {
                            throw new IOException("Input/output error");
                        }
                    }
                    Object result = method.invoke(real, arguments);
                    return result instanceof Disk.Segment segment ? watched(Disk.Segment.class, segment) : result;
                }));
    }

    @AfterEach
    void close() {
        allowed.release(100);
        loop.close();
    }

    private CompletableFuture<Void> append() {
        return loop.submit(() -> {
            log.append(List.of(), ByteBuffer.allocate(100));
            return log.syncTo(log.appended());
        });
    }

    @Test
    void nothingIsAcknowledgedBeforeItsSyncReturnsAndThoseWhoWaitShareTheNext() {
        allowed.drainPermits();
        CompletableFuture<Void> first = append();
        await().until(allowed::hasQueuedThreads);
        List<CompletableFuture<Void>> later =
                Stream.generate(this::append).limit(50).toList();
        assertThat(loop.call(log::appended).join()).isEqualTo(51);
        assertThat(first).isNotDone();

        allowed.release();
        first.join();
        await().until(allowed::hasQueuedThreads);
        assertThat(later).noneMatch(CompletableFuture::isDone);

        allowed.release();
        later.forEach(CompletableFuture::join);
        assertThat(syncs).hasValue(2);
    }

    @Test
    void aFailedSyncIsNeverRetriedAsIfNothingHappened() {
        failing = true;
        assertThatThrownBy(append()::join).hasMessageContaining("Cannot sync the disk: Input/output error");
        failing = false;
        assertThatThrownBy(append()::join).hasMessageContaining("No more writes are accepted");
        assertThat(syncs).hasValue(1);
    }
}
