package io.flexcache.store.disk;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** A durable map, sorted by unsigned bytes. One thread reads it while another commits. */
public interface Index extends AutoCloseable {
    byte @Nullable [] get(byte[] key) throws IOException;

    /** The rows from one key up to, but without, another. */
    Cursor seek(byte[] from, byte[] to) throws IOException;

    /** Applies all the changes or none, durably. An absent value deletes. After a failure it may be called again, with those changes among the new. */
    void commit(SortedMap<byte[], Optional<byte[]>> changes) throws IOException;

    /** What one copy of the rows takes on disk. */
    long sizeBytes() throws IOException;

    /**
     * Reads some of what is stored against its checksums, and sees to any damage. Zero is the place to begin; gives the
     * place to go on from, or zero at the end. It blocks.
     */
    long scrub(long place) throws IOException;

    /** How often damage was found since the start. */
    long damageFound();

    @Override
    void close();

    /** A position among rows. */
    interface Cursor extends AutoCloseable {
        Map.@Nullable Entry<byte[], byte[]> next() throws IOException;

        @Override
        void close();
    }
}
