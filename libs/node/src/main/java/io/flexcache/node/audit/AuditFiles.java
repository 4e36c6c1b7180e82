package io.flexcache.node.audit;

import io.flexcache.admin.text.ErrorLine;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The files of an audit log: the current one, and three before it. One thread at a time may write. */
public final class AuditFiles implements AutoCloseable {
    public static final int MAX_TAIL_LINES = 10_000;

    private static final int FILES = 4;
    private static final int MAX_TAIL_BYTES = 8 << 20;

    private final Path data;
    private volatile long fileBytes;
    private @Nullable FileChannel current;

    AuditFiles(Path data, long fileBytes) {
        this.data = data;
        this.fileBytes = fileBytes;
    }

    /** Any thread may call it. */
    void limitEachTo(long bytes) {
        fileBytes = bytes;
    }

    private static Path file(Path data, int age) {
        return data.resolve("audit").resolve(age == 0 ? "audit.jsonl" : "audit.%d.jsonl".formatted(age));
    }

    boolean exist() {
        return Files.exists(file(data, 0)) || Files.exists(file(data, 1));
    }

    /** Adds whole lines, and syncs them. */
    void append(List<String> lines) throws IOException {
        FileChannel file = current != null ? current : open();
        long size = file.size();
        for (String line : lines) {
            ByteBuffer bytes = StandardCharsets.US_ASCII.encode(line + "\n");
            if (size > 0 && size + bytes.remaining() > fileBytes) {
                file.force(false);
                file = rotate();
                size = 0;
            }
            while (bytes.hasRemaining()) {
                size += file.write(bytes);
            }
        }
        file.force(false);
    }

    private FileChannel open() throws IOException {
        Files.createDirectories(data.resolve("audit"));
        FileChannel file = FileChannel.open(
                file(data, 0), StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
        current = file;
        // A crash or a full disk may have cut the last line short, and the next must not join it.
        ByteBuffer last = ByteBuffer.allocate(1);
        long end = file.size();
        while (end > 0 && file.read(last.clear(), end - 1) == 1 && last.get(0) != '\n') {
            end--;
        }
        return file.truncate(end).position(end);
    }

    private FileChannel rotate() throws IOException {
        close();
        for (int age = FILES - 1; age > 0; age--) {
            if (Files.exists(file(data, age - 1))) {
                Files.move(file(data, age - 1), file(data, age), StandardCopyOption.ATOMIC_MOVE);
            }
        }
        return open();
    }

    /** The last lines, oldest first, of at most 8 MiB. Any thread may call it. */
    public static List<String> tail(Path data, int count) {
        Deque<String> lines = new ArrayDeque<>();
        int allowed = MAX_TAIL_BYTES;
        for (int age = 0; age < FILES && lines.size() < count && allowed > 0; age++) {
            try (FileChannel file = FileChannel.open(file(data, age))) {
                long start = Math.max(0, file.size() - allowed);
                byte[] end = Channels.newInputStream(file.position(start)).readNBytes(allowed);
                allowed -= end.length;
                // The last part is a line still being written, and the first may be the end of one.
                String[] parts = new String(end, StandardCharsets.US_ASCII).split("\n", -1);
                for (int i = parts.length - 2; i >= (start == 0 ? 0 : 1) && lines.size() < count; i--) {
                    lines.push(parts[i]);
                }
            } catch (NoSuchFileException _) {
                // The log has not been rotated this often.
            } catch (IOException e) {
                throw new UserError("cannot read %s: %s".formatted(file(data, age), ErrorLine.cause(e)), e);
            }
        }
        return List.copyOf(lines);
    }

    /** A later write opens the file again. */
    @Override
    public void close() throws IOException {
        FileChannel file = current;
        current = null;
        if (file != null) {
            file.close();
        }
    }
}
