package io.flexcache.store.disk;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.util.Optional;

/** Functions of the C library, for what the JDK has no call for. */
final class Libc {
    static final boolean LINUX = "Linux".equals(System.getProperty("os.name"));

    private Libc() {}

    @SuppressWarnings("restricted")
    static Optional<MethodHandle> find(String name, ValueLayout result, ValueLayout... arguments) {
        Linker linker = Linker.nativeLinker();
        return linker.defaultLookup()
                .find(name)
                .map(address -> linker.downcallHandle(address, FunctionDescriptor.of(result, arguments)));
    }

    /** Linked at first use, which must be on Linux. */
    static final class Files {
        static final MethodHandle OPEN = find("open", ValueLayout.JAVA_INT, ValueLayout.ADDRESS, ValueLayout.JAVA_INT)
                .orElseThrow();
        static final MethodHandle FALLOCATE = find(
                        "posix_fallocate",
                        ValueLayout.JAVA_INT,
                        ValueLayout.JAVA_INT,
                        ValueLayout.JAVA_LONG,
                        ValueLayout.JAVA_LONG)
                .orElseThrow();
        static final MethodHandle CLOSE =
                find("close", ValueLayout.JAVA_INT, ValueLayout.JAVA_INT).orElseThrow();

        private Files() {}
    }
}
