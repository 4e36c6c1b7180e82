package io.flexcache.volume.file;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.regex.Pattern;

/** Tells a lack of room, memory or descriptors, which passes, from damage. Neither the JDK nor RocksDB gives an errno. */
public final class Shortage {
    private static final Pattern WORDS = Pattern.compile(
            "No space left|quota exceeded|Too many open files|Cannot allocate memory|Read-only file system|Permission denied|File too large");

    private Shortage() {}

    public static boolean caused(IOException failure) {
        return failure instanceof AccessDeniedException
                || WORDS.matcher(String.valueOf(failure.getMessage())).find();
    }
}
