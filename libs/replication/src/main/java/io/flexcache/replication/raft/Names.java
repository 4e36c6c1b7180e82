package io.flexcache.replication.raft;

import io.flexcache.volume.file.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Ratis syncs its files but never their folder, so a power cut could take a new segment, or a vote. Any thread may call it. */
final class Names {
    /** A second change within a tick of the file system's clock would leave the folder's time as it is. */
    private static final Duration COARSEST_TICK = Duration.ofMillis(20);

    private final Path folder;
    private @Nullable FileTime syncedAt;

    Names(Path folder) {
        this.folder = folder;
    }

    /** It costs a stat unless the folder has changed. */
    synchronized void sync() throws IOException {
        Instant now = Instant.now();
        FileTime changed = Files.getLastModifiedTime(folder);
        if (!changed.equals(syncedAt)) {
            DurableFiles.syncFolder(folder);
            syncedAt = changed.toInstant().plus(COARSEST_TICK).isBefore(now) ? changed : null;
        }
    }
}
