package io.flexcache.store.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.nio.file.Path;

/** Claims a file's room from the disk, which the JDK has no call for. Off Linux the file only gets its length. */
final class Preallocation {
    private static final int O_WRONLY = 1;
    private static final int ENOSPC = 28;

    private Preallocation() {}

    static void claim(Path file, long bytes) throws IOException {
        if (!Libc.LINUX) {
            try (var open = new RandomAccessFile(file.toFile(), "rw")) {
                open.setLength(bytes);
            }
            return;
        }
        int errno;
        try (Arena arena = Arena.ofConfined()) {
            int descriptor = (int) Libc.Files.OPEN.invokeExact(arena.allocateFrom(file.toString()), O_WRONLY);
            errno = (int) Libc.Files.FALLOCATE.invokeExact(descriptor, 0L, bytes);
            int unused = (int) Libc.Files.CLOSE.invokeExact(descriptor);
        } catch (Throwable e) {
            throw new IOException("Cannot call posix_fallocate", e);
        }
        if (errno != 0) {
            throw new IOException("Cannot claim %d bytes for %s: %s"
                    .formatted(bytes, file, errno == ENOSPC ? "No space left on device" : "errno " + errno));
        }
    }
}
