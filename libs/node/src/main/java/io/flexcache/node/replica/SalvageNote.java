package io.flexcache.node.replica;

import io.flexcache.volume.file.DurableFiles;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Where files were last salvaged to on this very machine. No other replica has them, so the note is not shared either. */
public record SalvageNote(Path data) {
    private static final String FILE = "salvaged-to";

    /** Call it before any file is copied. */
    public void keep(String folder) {
        try {
            DurableFiles.replace(
                    data.resolve(FILE),
                    Path.of(folder).toAbsolutePath().toString().getBytes(StandardCharsets.UTF_8));
        } catch (IOException | InvalidPathException e) {
            // Salvaging must work on a full disk too, and says itself what is wrong with the folder.
            Logger.getLogger(SalvageNote.class.getName()).warning("Cannot note the salvage folder: " + e.getMessage());
        }
    }

    /** Null unless that folder still holds anything. */
    @Nullable
    String folder() {
        try {
            String folder = Files.readString(data.resolve(FILE));
            String[] names = new File(folder).list();
            return names == null || names.length == 0 ? null : folder;
        } catch (IOException _) {
            return null;
        }
    }
}
