package io.flexcache.volume.file;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.logging.Logger;

/** A data folder's "damaged", which keeps what could not be read, for a person to look at. Any thread may call it. */
public record Quarantine(Path folder) {
    private static final Logger LOG = Logger.getLogger(Quarantine.class.getName());
    private static final DateTimeFormatter STAMP = DateTimeFormatter.ofPattern(
                    "yyyyMMdd'T'HHmmss.SSSSSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    public static Quarantine of(Path dataFolder) {
        return new Quarantine(dataFolder.resolve("damaged"));
    }

    /** Moves a file or a folder here, if it exists. */
    public void take(Path path) throws IOException {
        if (Files.exists(path)) {
            DurableFiles.createFolders(folder);
            Path kept = Files.move(path, folder.resolve(STAMP.format(Instant.now()) + "-" + path.getFileName()));
            DurableFiles.syncFolder(folder);
            DurableFiles.syncFolder(requireNonNull(path.toAbsolutePath().getParent()));
            LOG.warning(() -> "Moved %s, which could not be read, to %s".formatted(path, kept));
        }
    }

    /** What was kept under this name, oldest first. */
    public List<Path> kept(String name) throws IOException {
        return DurableFiles.list(folder).stream()
                .filter(path -> path.getFileName().toString().endsWith("Z-" + name))
                .toList();
    }
}
