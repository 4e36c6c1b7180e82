package io.flexcache.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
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

/** Tests that use nodes one step at a time, in simulated time. A fault that a node logs fails the test. */
public abstract class SimulatedStory {
    protected static final int MIB = 1 << 20;

    protected final World world = new World(1);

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
            world.watch(() -> {
                begin();
                try {
                    test.proceed();
                } catch (Throwable e) {
                    throw ExceptionUtils.throwAsUncheckedException(e);
                }
            });
        }
    };

    /** Starts the nodes that each test begins with. */
    protected abstract void begin();

    /** Asks as a Linux client does: again and again, after a sleep each time that it is put off. */
    protected <T> CompletableFuture<T> insist(Supplier<CompletableFuture<T>> request) {
        return request.get().exceptionallyCompose(thrown -> {
            if (VolumeException.failureOf(thrown) != Failure.TRY_LATER) {
                return CompletableFuture.failedFuture(thrown);
            }
            var slept = new CompletableFuture<Void>();
            world.after(Duration.ofSeconds(5).toNanos(), () -> slept.complete(null));
            return slept.thenCompose(_ -> insist(request));
        });
    }

    protected ByteBuffer noise(int bytes) {
        var data = new byte[bytes];
        world.random.nextBytes(data);
        return ByteBuffer.wrap(data);
    }

    /** A file in the root, written in the largest writes. */
    protected InodeId largeFile(SimulatedNode node, String name, int mebibytes) {
        InodeId file = make(node, InodeId.ROOT, name, FileType.FILE);
        for (long at = 0; at < mebibytes; at++) {
            mutate(node, new Mutation.Write(file, at * MIB, noise(MIB)));
        }
        return file;
    }

    protected void pass(long seconds) {
        world.run(Duration.ofSeconds(seconds));
    }

    protected void restart(SimulatedNode node) {
        node.kill(true);
        node.start();
        node.volume.sharing().endGrace();
    }

    protected Outcome mutate(SimulatedNode node, Mutation mutation) {
        return world.await(node.volume.mutate(Caller.ROOT, mutation));
    }

    protected InodeId make(SimulatedNode node, InodeId directory, String name, FileType type) {
        return mutate(node, Mutation.Create.of(directory, Bytes.of(name), type, 0777))
                .subject()
                .id();
    }

    protected InodeId file(SimulatedNode node, InodeId directory, String name, String content) {
        InodeId file = make(node, directory, name, FileType.FILE);
        write(node, file, 0, content);
        return file;
    }

    protected void write(SimulatedNode node, InodeId file, long offset, String content) {
        mutate(node, writing(file, offset, content));
    }

    protected static Mutation.Write writing(InodeId file, long offset, String content) {
        return new Mutation.Write(file, offset, ByteBuffer.wrap(content.getBytes(StandardCharsets.ISO_8859_1)));
    }

    /** Gives how many bytes it copied. */
    protected long copy(SimulatedNode node, Copy copy) {
        Copy.Result result = world.await(insist(() -> node.volume.copy(Caller.ROOT, copy)));
        assertThat(result).isInstanceOf(Copy.Done.class);
        return ((Copy.Done) result).count();
    }

    /** A new file in the root. */
    protected InodeId copyOf(SimulatedNode node, InodeId source, String name) {
        InodeId target = make(node, InodeId.ROOT, name, FileType.FILE);
        copy(node, new Copy(source, 0, target, 0, 0));
        return target;
    }

    protected static Mutation removing(String name) {
        return new Mutation.Remove(InodeId.ROOT, Bytes.of(name), false);
    }

    protected InodeId find(SimulatedNode node, String... path) {
        InodeId at = InodeId.ROOT;
        for (String name : path) {
            at = world.await(node.volume.lookup(Caller.ROOT, at, Bytes.of(name)))
                    .id();
        }
        return at;
    }

    protected String read(SimulatedNode node, InodeId file) {
        return read(node, file, 0, 16 << 10);
    }

    protected String read(SimulatedNode node, InodeId file, long offset, int length) {
        ByteBuffer into = ByteBuffer.allocate(length);
        return new String(
                into.array(),
                0,
                world.await(node.volume.read(Caller.ROOT, file, offset, into)).count(),
                StandardCharsets.ISO_8859_1);
    }

    protected long used(SimulatedNode node, InodeId file) {
        return world.await(node.volume.attributes(file)).usedBytes();
    }

    protected InodeId sparse(SimulatedNode node, String name, long size) {
        InodeId file = make(node, InodeId.ROOT, name, FileType.FILE);
        resize(node, file, size);
        return file;
    }

    protected void resize(SimulatedNode node, InodeId file, long size) {
        mutate(node, new Mutation.SetAttributes(file, NewAttributes.ofSize(size), null));
    }

    /** Asserts that the request waits while the node's disk does not finish its syncs, and succeeds once it does. */
    protected void assertWaitsForSync(SimulatedNode node, Supplier<CompletableFuture<?>> request) {
        Runnable release = node.disk.stallSyncs();
        long before = node.store.tables().log().appended();
        CompletableFuture<?> answer = request.get();
        pass(3);
        assertThat(node.store.tables().log().appended())
                .as("the last record at %s", node)
                .isGreaterThan(before);
        assertThat(answer).as("the answer before the sync at %s", node).isNotDone();
        release.run();
        world.await(answer);
    }

    public static void refused(Failure failure, Runnable request) {
        assertThatThrownBy(request::run)
                .isInstanceOfSatisfying(
                        VolumeException.class,
                        refusal -> assertThat(refusal.failure()).isEqualTo(failure));
    }
}
