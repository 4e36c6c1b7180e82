package io.flexcache.store.disk;

import static java.util.Objects.requireNonNull;

import io.flexcache.volume.file.DurableFiles;
import io.flexcache.volume.file.Sealed;
import io.flexcache.volume.file.Shortage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Optional;

/** The index's latest batch, written before either copy takes it, so that a copy which a crash left behind catches up. */
record LastCommit(Path file) {
    @SuppressWarnings("ArrayRecordComponent") // Batches are never compared.
    record Batch(long number, byte[] changes) {}

    /** Nothing if it is absent, torn or damaged. */
    Optional<Batch> read() throws IOException {
        try {
            return Sealed.open(Files.readAllBytes(file))
                    .map(bytes -> new Batch(
                            ByteBuffer.wrap(bytes).getLong(), Arrays.copyOfRange(bytes, Long.BYTES, bytes.length)));
        } catch (IOException e) {
            if (Shortage.caused(e)) {
                throw e;
            }
            return Optional.empty();
        }
    }

    /** In place, which seldom needs more room. */
    void write(Batch batch) throws IOException {
        boolean isNew = !Files.exists(file);
        ByteBuffer sealed = ByteBuffer.wrap(Sealed.of(ByteBuffer.allocate(Long.BYTES + batch.changes.length)
                .putLong(batch.number)
                .put(batch.changes)
                .array()));
        try (var open = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            while (sealed.hasRemaining()) {
                open.write(sealed);
            }
            open.force(false);
        }
        if (isNew) {
            DurableFiles.syncFolder(requireNonNull(file.toAbsolutePath().getParent()));
        }
    }
}
