package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.admin.api.CacheStatus;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.VolumeException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.platform.commons.util.ExceptionUtils;

/** A scripted run in simulated time: an origin, two write-back caches and one that writes around. */
abstract class Story {
    static final int MIB = 1 << 20;

    final World world = new World(1);
    Sites sites;
    Site origin;
    Site east;
    Site west;
    Site around;

    @RegisterExtension
    final InvocationInterceptor watcher = new InvocationInterceptor() {
        @Override
        public void interceptTestMethod(
                Invocation<Void> test, ReflectiveInvocationContext<Method> method, ExtensionContext context) {
            tell(test);
        }

        @Override
        public void interceptTestTemplateMethod(
                Invocation<Void> test, ReflectiveInvocationContext<Method> method, ExtensionContext context) {
            tell(test);
        }

        private void tell(Invocation<Void> test) {
            Simulation.watched(world, () -> {
                start(1024, 64);
                try {
                    test.proceed();
                } catch (Throwable e) {
                    throw ExceptionUtils.throwAsUncheckedException(e);
                }
            });
        }
    };

    /** Sizes are in segments of 32 KiB. */
    void start(int originSegments, int cacheSegments) {
        if (sites != null) {
            sites.all().forEach(site -> site.loop.kill());
        }
        sites = new Sites(world, originSegments, cacheSegments, true, true, false);
        origin = sites.origin;
        east = sites.caches.get(0);
        west = sites.caches.get(1);
        around = sites.caches.get(2);
        pass(3);
    }

    /** Starts over with room for writes and files of real sizes, and with quick disks. */
    void startLarge() {
        world.segmentBytes = 2 * MIB;
        start(512, 160);
        sites.all().forEach(site -> site.loop.diskLatency = Duration.ofMillis(1));
    }

    /** Asks as a Linux client does: again and again, after a sleep each time that it is put off. */
    <T> CompletableFuture<T> insist(Supplier<CompletableFuture<T>> request) {
        return request.get().exceptionallyCompose(thrown -> {
            if (VolumeException.failureOf(thrown) != Failure.TRY_LATER) {
                return CompletableFuture.failedFuture(thrown);
            }
            var slept = new CompletableFuture<Void>();
            world.after(Duration.ofSeconds(5).toNanos(), () -> slept.complete(null));
            return slept.thenCompose(_ -> insist(request));
        });
    }

    ByteBuffer noise(int bytes) {
        var data = new byte[bytes];
        world.random.nextBytes(data);
        return ByteBuffer.wrap(data);
    }

    /** A file in the root, written in the largest writes. */
    InodeId largeFile(Site site, String name, int mebibytes) {
        InodeId file = make(site, InodeId.ROOT, name, FileType.FILE);
        for (long at = 0; at < mebibytes; at++) {
            mutate(site, new Mutation.Write(file, at * MIB, noise(MIB)));
        }
        return file;
    }

    void pass(long seconds) {
        world.run(Duration.ofSeconds(seconds));
    }

    void cutOff(Site cache) {
        cache.wan.freeze(Duration.ofDays(1).toNanos());
    }

    void reconnect(Site cache) {
        cache.wan.freeze(0);
        pass(15);
    }

    void restart(Site site) {
        sites.kill(site, true);
        site.start();
        site.volume.sharing().endGrace();
    }

    Outcome mutate(Site site, Mutation mutation) {
        return sites.await(site.volume.mutate(Caller.ROOT, mutation));
    }

    InodeId make(Site site, InodeId directory, String name, FileType type) {
        return mutate(site, Mutation.Create.of(directory, Bytes.of(name), type, 0777))
                .subject()
                .id();
    }

    InodeId file(Site site, InodeId directory, String name, String content) {
        InodeId file = make(site, directory, name, FileType.FILE);
        write(site, file, 0, content);
        return file;
    }

    void write(Site site, InodeId file, long offset, String content) {
        mutate(site, writing(file, offset, content));
    }

    static Mutation.Write writing(InodeId file, long offset, String content) {
        return new Mutation.Write(file, offset, ByteBuffer.wrap(content.getBytes(StandardCharsets.ISO_8859_1)));
    }

    InodeId find(Site site, String... path) {
        InodeId at = InodeId.ROOT;
        for (String name : path) {
            at = sites.await(site.volume.lookup(Caller.ROOT, at, Bytes.of(name)))
                    .id();
        }
        return at;
    }

    String read(Site site, InodeId file) {
        return read(site, file, 0, 16 << 10);
    }

    String read(Site site, InodeId file, long offset, int length) {
        ByteBuffer into = ByteBuffer.allocate(length);
        return new String(
                into.array(),
                0,
                sites.await(site.volume.read(Caller.ROOT, file, offset, into)).count(),
                StandardCharsets.ISO_8859_1);
    }

    CacheStatus status(Site cache) {
        return sites.await(cache.cacheAdmin().status());
    }

    void flush(Site cache) {
        sites.await(cache.cacheAdmin().flush());
    }

    static void refused(Failure failure, Runnable request) {
        assertThatThrownBy(request::run)
                .isInstanceOfSatisfying(
                        VolumeException.class,
                        refusal -> assertThat(refusal.failure()).isEqualTo(failure));
    }
}
