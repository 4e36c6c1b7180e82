package io.flexcache.transfer.folder;

import io.flexcache.volume.FileType;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.StructLayout;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.Collections;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The C library's calls. An argument is a number, a memory segment, or bytes that get a zero at their end. */
final class Linux {
    static final int AT_FDCWD = -100;
    static final int AT_SYMLINK_NOFOLLOW = 0x100;

    static final int O_RDONLY = 0;
    static final int O_WRONLY = 1;
    static final int O_CREAT = 0100;
    static final int O_EXCL = 0200;
    static final int O_NONBLOCK = 04000;
    private static final boolean X86 = "amd64".equals(System.getProperty("os.arch"));
    static final int O_DIRECTORY = X86 ? 0200000 : 040000;
    static final int O_NOFOLLOW = X86 ? 0400000 : 0100000;
    static final int EPERM = 1;
    static final int ENXIO = 6;
    static final int EINVAL = 22;
    static final int EOPNOTSUPP = 95;

    private static final int EINTR = 4;
    private static final int ARGUMENTS = 5;
    /** The rest give an int. */
    private static final Set<String> GIVE_LONG =
            Set.of("pread", "pwrite", "lseek", "getdents64", "readlinkat", "flistxattr", "fgetxattr", "strerror");

    private static final StructLayout STATE = Linker.Option.captureStateLayout();
    private static final long ERRNO = STATE.byteOffset(MemoryLayout.PathElement.groupElement("errno"));
    private static final Map<String, MethodHandle> FUNCTIONS = new ConcurrentHashMap<>();

    /** A call's failure, with the library's words for it. */
    static final class Errno extends IOException {
        private static final long serialVersionUID = 1;
        final int number;

        Errno(int number, String words) {
            super(words);
            this.number = number;
        }
    }

    private Linux() {}

    /** On these two, arguments go in registers, so spare ones do no harm and one shape fits every function. */
    static void require() {
        if (!"Linux".equals(System.getProperty("os.name"))
                || !(X86 || "aarch64".equals(System.getProperty("os.arch")))) {
            throw new UserError(
                    "folders can be imported and exported only on Linux, on amd64 or arm64; run the command in the node's image");
        }
    }

    static long call(String function, Object... arguments) throws Errno {
        try (Arena arena = Arena.ofConfined()) {
            var words = new long[ARGUMENTS];
            for (int i = 0; i < arguments.length; i++) {
                words[i] = switch (arguments[i]) {
                    case byte[] text ->
                        arena.allocateFrom(ValueLayout.JAVA_BYTE, Arrays.copyOf(text, text.length + 1))
                                .address();
                    case MemorySegment memory -> memory.address();
                    default -> ((Number) arguments[i]).longValue();
                };
            }
            MemorySegment state = arena.allocate(STATE);
            while (true) {
                long result = invoke(function, state, words);
                int errno = state.get(ValueLayout.JAVA_INT, ERRNO);
                if (result != -1) {
                    return result;
                }
                if (errno != EINTR) {
                    throw new Errno(errno, describe(errno));
                }
            }
        } finally {
            Reference.reachabilityFence(arguments);
        }
    }

    @SuppressWarnings("restricted")
    private static String describe(int errno) throws Errno {
        return MemorySegment.ofAddress(call("strerror", errno))
                .reinterpret(256)
                .getString(0)
                .toLowerCase(Locale.ROOT);
    }

    private static long invoke(String function, MemorySegment state, long[] words) {
        MethodHandle handle = FUNCTIONS.computeIfAbsent(function, Linux::link);
        try {
            long result = (long) handle.invokeExact(state, words[0], words[1], words[2], words[3], words[4]);
            return GIVE_LONG.contains(function) ? result : (int) result;
        } catch (Throwable e) {
            throw new IllegalStateException("Cannot call " + function, e);
        }
    }

    @SuppressWarnings("restricted")
    private static MethodHandle link(String function) {
        Linker linker = Linker.nativeLinker();
        return linker.downcallHandle(
                linker.defaultLookup()
                        .find(function)
                        .orElseThrow(() -> new UserError(
                                "this system's C library lacks %s; glibc 2.30 or later has it".formatted(function))),
                FunctionDescriptor.of(
                        ValueLayout.JAVA_LONG,
                        Collections.nCopies(ARGUMENTS, ValueLayout.JAVA_LONG).toArray(MemoryLayout[]::new)),
                Linker.Option.captureCallState("errno"));
    }

    static void close(long descriptor) {
        try {
            call("close", descriptor);
        } catch (Errno _) {
            // What was written is checked by a sync, not here.
        }
    }

    /** The type's bits of a mode. */
    static int format(FileType type) {
        return switch (type) {
            case FIFO -> 0010000;
            case CHARACTER_DEVICE -> 0020000;
            case DIRECTORY -> 0040000;
            case BLOCK_DEVICE -> 0060000;
            case FILE -> 0100000;
            case SYMLINK -> 0120000;
            case SOCKET -> 0140000;
        };
    }
}
