package io.flexcache.admin.folder;

import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/** Writes the small JSON files of a data folder. */
public final class JsonFile {
    /** Replaces a file's content durably. */
    public interface Replacer {
        void replace(byte[] content) throws IOException;
    }

    private JsonFile() {}

    public static void write(Path file, Object value, Replacer replacer) {
        try {
            replacer.replace(AdminJson.write(value).concat("\n").getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UserError("cannot write %s: %s".formatted(file, ErrorLine.cause(e)), e);
        }
    }
}
