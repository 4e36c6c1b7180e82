package io.flexcache.replication.seat;

import io.flexcache.replication.mirror.Monitors;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.logging.Logger;

/**
 * Ends this run of a replica. A deposed leader's memory is ahead of what was committed, so it starts again from its files, as
 * the same process. Any thread may call it, and no method but {@link #begin} returns.
 */
public final class Exit {
    private static final Logger LOG = Logger.getLogger(Exit.class.getName());
    private static final int EX_TEMPFAIL = 75;
    private static final long CLOSE_RANGE = 436;
    private static final long UNSHARE_AND_CLOSE_ON_EXEC = 6;

    private final boolean ownsProcess;
    private final String noun;
    private volatile boolean stopping;

    /** A replica that does not own its process only stays where it is. */
    public Exit(boolean ownsProcess) {
        this(ownsProcess, "replica");
    }

    /** For another reason to start again than being a replica; the log calls the node by that noun. */
    public Exit(boolean ownsProcess, String noun) {
        this.noun = noun;
        this.ownsProcess = ownsProcess;
    }

    /** From now on the process ends where it would start again. */
    public void begin() {
        stopping = true;
    }

    public boolean isStopping() {
        return stopping;
    }

    /** It gives something to throw, so that the compiler sees the end too. */
    public synchronized Error restart(String why) {
        boolean ends = stopping || !ownsProcess || isShuttingDown();
        LOG.warning("This %s %s: %s".formatted(noun, ends ? "ends" : "starts again", why));
        if (ends) {
            return end(0);
        }
        try {
            execute();
        } catch (Throwable e) {
            LOG.fine(e::toString);
        }
        LOG.severe("This system cannot start a process again in place, so it is left to its supervisor");
        return end(EX_TEMPFAIL);
    }

    /** Closing in order would wait for the other replicas, and durability never depends on it. */
    public synchronized Error end(int status) {
        if (!ownsProcess) {
            Monitors.await(this, () -> false);
        }
        Runtime.getRuntime().halt(status);
        return new AssertionError();
    }

    /** A signal may have come that has not reached {@link #begin} yet. */
    private static boolean isShuttingDown() {
        try {
            var _ = Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
            return false;
        } catch (IllegalStateException _) {
            return true;
        }
    }

    /** Returns only if it fails. */
    @SuppressWarnings("restricted")
    private static void execute() throws Throwable {
        Linker linker = Linker.nativeLinker();
        MethodHandle syscall = linker.downcallHandle(
                linker.defaultLookup().findOrThrow("syscall"),
                FunctionDescriptor.of(
                        ValueLayout.JAVA_LONG,
                        ValueLayout.JAVA_LONG,
                        ValueLayout.JAVA_LONG,
                        ValueLayout.JAVA_LONG,
                        ValueLayout.JAVA_LONG),
                Linker.Option.firstVariadicArg(1));
        MethodHandle execv = linker.downcallHandle(
                linker.defaultLookup().findOrThrow("execv"),
                FunctionDescriptor.of(ValueLayout.JAVA_INT, ValueLayout.ADDRESS, ValueLayout.ADDRESS));
        byte[] words = Files.readAllBytes(Path.of("/proc/self/cmdline"));
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = arena.allocateFrom(ValueLayout.JAVA_BYTE, words);
            MemorySegment arguments = arena.allocate(ValueLayout.ADDRESS, words.length + 1L);
            for (int at = 0, count = 0; at < words.length; at++) {
                if (at == 0 || words[at - 1] == 0) {
                    arguments.setAtIndex(ValueLayout.ADDRESS, count++, text.asSlice(at));
                }
            }
            MemorySegment program =
                    arena.allocateFrom(Path.of("/proc/self/exe").toRealPath().toString());
            // The JVM's sockets and locks would otherwise outlive it. Linux has had this since 5.11.
            if ((long) syscall.invokeExact(CLOSE_RANGE, 3L, 0xffff_ffffL, UNSHARE_AND_CLOSE_ON_EXEC) == 0) {
                var _ = (int) execv.invokeExact(program, arguments);
            }
        }
    }
}
