package io.flexcache.node.startup;

import io.flexcache.store.crypto.KeyFiles;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that opens a data folder itself. */
public final class KeyOptions {
    @Option(
            names = "--encryption-key-file",
            paramLabel = "FILE",
            description = "The key that the data folder is encrypted with, from its first start on.")
    @Nullable
    Path current;

    @Option(names = "--previous-encryption-key-file", paramLabel = "FILE", description = "The key that it replaces.")
    @Nullable
    Path previous;

    public KeyFiles files() {
        return new KeyFiles(current, previous);
    }
}
