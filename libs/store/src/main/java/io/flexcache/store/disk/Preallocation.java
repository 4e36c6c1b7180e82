package io.flexcache.store.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;

/** Claims a file's room from the disk, which the JDK has no call for. Off Linux the file only gets its length. */
final class Preallocation {
    private static final boolean LINUX = "Linux".equals(System.getProperty("os.name"));
    private static final int O_WRONLY = 1;
    private static final int ENOSPC = 28;

    private Preallocation() {}

    static void claim(Path file, long bytes) throws IOException {
        if (!LINUX) {
            try (var open = new RandomAccessFile(file.toFile(), "rw")) {
                open.setLength(bytes);
            }
            return;
        }
        int errno;
        try (Arena arena = Arena.ofConfined()) {
            int descriptor = (int) Libc.OPEN.invokeExact(arena.allocateFrom(file.toString()), O_WRONLY);
            errno = (int) Libc.FALLOCATE.invokeExact(descriptor, 0L, bytes);
            int unused = (int) Libc.CLOSE.invokeExact(descriptor);
        } catch (Throwable e) {
            throw new IOException("Cannot call posix_fallocate", e);
        }
        if (errno != 0) {
            throw new IOException("Cannot claim %d bytes for %s: %s"
                    .formatted(bytes, file, errno == ENOSPC ? "No space left on device" : "errno " + errno));
        }
    }

    private static final class Libc {
        static final MethodHandle OPEN = function("open", ValueLayout.ADDRESS, ValueLayout.JAVA_INT);
        static final MethodHandle FALLOCATE =
                function("posix_fallocate", ValueLayout.JAVA_INT, ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG);
        static final MethodHandle CLOSE = function("close", ValueLayout.JAVA_INT);

        @SuppressWarnings("restricted")
        private static MethodHandle function(String name, ValueLayout... arguments) {
            Linker linker = Linker.nativeLinker();
            return linker.downcallHandle(
                    linker.defaultLookup().findOrThrow(name), FunctionDescriptor.of(ValueLayout.JAVA_INT, arguments));
        }
    }
}
