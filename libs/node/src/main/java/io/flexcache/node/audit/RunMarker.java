package io.flexcache.node.audit;

import io.flexcache.admin.text.ErrorLine;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.logging.Logger;

/** A file that is there while a node runs, so that the next run knows whether this one wrote all its audit lines. */
final class RunMarker {
    private static final Logger LOG = Logger.getLogger(RunMarker.class.getName());

    private final Path file;
    private final boolean found;

    RunMarker(Path data) {
        file = data.resolve("audit.open");
        found = Files.exists(file);
        if (!found) {
            try (var folder = FileChannel.open(data)) {
                Files.createFile(file);
                folder.force(true);
            } catch (IOException e) {
                // A node on a full disk must still start.
                LOG.warning("A crash of this run will leave no mark in the audit log: " + ErrorLine.cause(e));
            }
        }
    }

    /** Whether an earlier run left it behind. */
    boolean wasFound() {
        return found;
    }

    void remove() {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            LOG.warning("The audit log will show this stop as a crash: " + ErrorLine.cause(e));
        }
    }
}
