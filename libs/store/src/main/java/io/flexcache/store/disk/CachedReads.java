package io.flexcache.store.disk;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads one file as far as Linux's page cache has it, and never waits for the disk. The JDK hides its descriptors, so the
 * first read opens another. Any thread may call it.
 */
final class CachedReads implements AutoCloseable {
    private static final int O_RDONLY_CLOEXEC = 0x80000;
    private static final int RWF_NOWAIT = 8;
    private static final int UNOPENED = -2;
    private static final int NONE = -1;

    private static final @Nullable MethodHandle PREADV2 = Libc.LINUX
            ? Libc.find("preadv2", JAVA_LONG, JAVA_INT, ADDRESS, JAVA_INT, JAVA_LONG, JAVA_INT)
                    .orElse(null)
            : null;

    private final Path file;
    private int descriptor = UNOPENED;

    CachedReads(Path file) {
        this.file = file;
    }

    /** Says whether it filled the buffer, which must be direct for that. It leaves the position be. */
    boolean read(long position, ByteBuffer into) {
        if (PREADV2 == null || !into.isDirect()) {
            return false;
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment vector = arena.allocate(JAVA_LONG, 2);
            vector.setAtIndex(JAVA_LONG, 0, MemorySegment.ofBuffer(into).address());
            vector.setAtIndex(JAVA_LONG, 1, into.remaining());
            return (long) PREADV2.invokeExact(opened(arena), vector, 1, position, RWF_NOWAIT) == into.remaining();
        } catch (Throwable e) {
            throw new IllegalStateException("Cannot call preadv2", e);
        }
    }

    private synchronized int opened(Arena arena) throws Throwable {
        if (descriptor == UNOPENED) {
            descriptor = (int) Libc.Files.OPEN.invokeExact(arena.allocateFrom(file.toString()), O_RDONLY_CLOEXEC);
        }
        return descriptor;
    }

    @Override
    public synchronized void close() {
        try {
            if (descriptor >= 0) {
                int unused = (int) Libc.Files.CLOSE.invokeExact(descriptor);
            }
        } catch (Throwable e) {
            throw new IllegalStateException("Cannot call close", e);
        } finally {
            descriptor = NONE;
        }
    }
}
