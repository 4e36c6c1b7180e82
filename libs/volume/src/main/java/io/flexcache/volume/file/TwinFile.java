package io.flexcache.volume.file;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;

/**
 * A small file that a node cannot do without, and its copy, which ends in a checksum. The copy is gone while the file
 * changes, so when the two differ one is damaged.
 */
public record TwinFile(Path file) {
    private static final Logger LOG = Logger.getLogger(TwinFile.class.getName());
    private static final String SUFFIX = ".copy";

    /** Those of a folder that have a copy. */
    public static List<TwinFile> in(Path folder) throws IOException {
        return DurableFiles.list(folder).stream()
                .map(Path::toString)
                .filter(name -> name.endsWith(SUFFIX))
                .map(name -> new TwinFile(Path.of(name.substring(0, name.length() - SUFFIX.length()))))
                .toList();
    }

    private Path copy() {
        return file.resolveSibling(file.getFileName() + SUFFIX);
    }

    public boolean exists() {
        return Files.exists(file) || Files.exists(copy());
    }

    /** The content, from whichever has it whole, or nothing if neither exists. It writes nothing. */
    public Optional<byte[]> read() throws IOException {
        Optional<byte[]> copied = copied();
        if (copied.isPresent() || !exists()) {
            return copied;
        }
        return Optional.of(Files.readAllBytes(file));
    }

    private Optional<byte[]> copied() throws IOException {
        return readable(copy()).flatMap(Sealed::open);
    }

    private static Optional<byte[]> readable(Path path) throws IOException {
        try {
            return Optional.of(Files.readAllBytes(path));
        } catch (IOException e) {
            if (Shortage.caused(e)) {
                throw e;
            }
            return Optional.empty();
        }
    }

    /** Which of the two is damaged, if either. */
    public Optional<Path> damaged() throws IOException {
        Optional<byte[]> copied = copied();
        if (copied.isEmpty()) {
            return Optional.of(copy()).filter(Files::exists);
        }
        return Arrays.equals(copied.get(), readable(file).orElse(null)) ? Optional.empty() : Optional.of(file);
    }

    /** Makes each from the other where needed. On a full disk that is left to a later start. */
    public void mend() {
        try {
            Optional<byte[]> content = read();
            Optional<Path> damaged = damaged();
            if (content.isPresent() && damaged.isPresent()) {
                Quarantine.of(requireNonNull(file.toAbsolutePath().getParent())).take(damaged.get());
            }
            if (content.isPresent() && !Files.exists(file)) {
                DurableFiles.replace(file, content.get());
                LOG.warning(() -> "Restored %s from its copy".formatted(file));
            }
            if (content.isPresent() && !Files.exists(copy())) {
                DurableFiles.replace(copy(), Sealed.of(content.get()));
            }
        } catch (IOException e) {
            LOG.warning(() -> "Cannot keep a copy of %s: %s".formatted(file, e.getMessage()));
        }
    }

    public void replace(byte[] content) throws IOException {
        dropCopy();
        DurableFiles.replace(file, content);
        mend();
    }

    /** Changes one byte in place, which works on a full disk too. */
    public void patch(int position, byte value) throws IOException {
        dropCopy();
        try (var open = FileChannel.open(file, StandardOpenOption.WRITE)) {
            open.write(ByteBuffer.wrap(new byte[] {value}), position);
            open.force(true);
        }
        mend();
    }

    private void dropCopy() throws IOException {
        if (damaged().equals(Optional.of(file))) {
            mend();
            if (damaged().isPresent()) {
                throw new IOException("it is damaged, and cannot be restored from its copy");
            }
        }
        if (Files.deleteIfExists(copy())) {
            DurableFiles.syncFolder(requireNonNull(file.toAbsolutePath().getParent()));
        }
    }
}
