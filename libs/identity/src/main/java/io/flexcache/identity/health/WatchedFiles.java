package io.flexcache.identity.health;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/**
 * Files that are used together, and read again when their content changes. It compares content, since Kubernetes swaps a
 * Secret's files by a link and a copy may keep its time. Any thread may call it.
 */
public final class WatchedFiles {
    public static final int MAX_BYTES = 16 << 20;

    private final List<Path> paths;
    private List<Bytes> used = List.of();

    public WatchedFiles(List<Path> paths) {
        this.paths = List.copyOf(paths);
    }

    /** Hands over the contents, if they are not those that it last handed over. It throws a {@link UserError} if it cannot read one. */
    public synchronized void ifChanged(Consumer<List<byte[]>> use) {
        List<Bytes> before = used;
        // After a failure the old contents are news again, so that the failure's report ends.
        used = List.of();
        used = paths.stream().map(path -> Bytes.of(read(path))).toList();
        if (!used.equals(before)) {
            use.accept(used.stream().map(Bytes::toArray).toList());
        }
    }

    /** Has the contents handed over again, when they could not be used for a cause that may pass. */
    public synchronized void forget() {
        used = List.of();
    }

    /** Throws a {@link UserError} that names the file and the cause. */
    public static byte[] read(Path path) {
        if (!Files.isRegularFile(path)) {
            throw new UserError("cannot read %s: %s"
                    .formatted(path, Files.exists(path) ? "it is not a plain file" : "there is no such file"));
        }
        try (InputStream in = Files.newInputStream(path)) {
            byte[] content = in.readNBytes(MAX_BYTES + 1);
            if (content.length > MAX_BYTES) {
                throw new UserError("cannot read %s: it is larger than %d MiB".formatted(path, MAX_BYTES >> 20));
            }
            return content;
        } catch (IOException e) {
            String cause = e instanceof AccessDeniedException ? "permission is denied" : String.valueOf(e.getMessage());
            throw new UserError("cannot read %s: %s".formatted(path, cause), e);
        }
    }
}
