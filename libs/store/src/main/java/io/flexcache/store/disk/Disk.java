package io.flexcache.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.util.List;

/** A folder of numbered segment files. Any thread may call it. */
public interface Disk {
    /** In rising order. */
    List<Long> segments() throws IOException;

    boolean exists(long number) throws IOException;

    /** Makes a file of zeros and claims its room. It is durable after the next {@link #syncFolder}. */
    Segment create(long number, long bytes) throws IOException;

    /** Throws {@link NoSuchFileException} if it is missing. */
    Segment open(long number) throws IOException;

    void delete(long number) throws IOException;

    /** Takes a file out of the folder, and keeps it for a person to look at. */
    void setAside(long number) throws IOException;

    void syncFolder() throws IOException;

    long availableBytes() throws IOException;

    /**
     * Overwrites a damaged range with what one of the folder's replicas has there, which may be damaged too. They are
     * counted from zero, and it says no if there are not so many.
     */
    default boolean mend(long number, long position, int bytes, int replica) {
        return false;
    }

    /** Whether a sync costs so much work that it pays to wait a moment for more callers. */
    default boolean hasDearSyncs() {
        return false;
    }

    /** One file. A single thread writes it while others read and sync. */
    interface Segment extends Closeable {
        void write(long position, ByteBuffer... parts) throws IOException;

        /** Readies a range that holds nothing for being written. It reads as holding nothing still. */
        default void prepare(long position, int bytes) throws IOException {}

        /** Fills the buffer, or fails. */
        void read(long position, ByteBuffer into) throws IOException;

        /** Fills the buffer if that needs no wait for the disk, and says whether it did. It leaves the position be. */
        default boolean readIfCached(long position, ByteBuffer into) {
            return false;
        }

        void sync() throws IOException;

        long size() throws IOException;
    }
}
