package io.flexcache.store.log;

import io.flexcache.store.disk.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A segment that takes a descriptor only once it is used. Any thread may call it. */
public final class SegmentFile {
    private final Disk disk;
    private final long number;
    private volatile Disk.@Nullable Segment open;

    SegmentFile(Disk disk, long number, Disk.@Nullable Segment open) {
        this.disk = disk;
        this.number = number;
        this.open = open;
    }

    synchronized Disk.Segment opened() throws IOException {
        Disk.Segment file = open;
        if (file == null) {
            file = disk.open(number);
            open = file;
        }
        return file;
    }

    public long size() throws IOException {
        return opened().size();
    }

    /** Fills the buffer, or fails. */
    public void read(long position, ByteBuffer into) throws IOException {
        opened().read(position, into);
    }

    /** See {@link Disk.Segment#readIfCached}. Opening a file may wait too, so one that is not open gives nothing. */
    public boolean readIfCached(long position, ByteBuffer into) {
        Disk.Segment file = open;
        return file != null && file.readIfCached(position, into);
    }

    /** See {@link Disk#mend}. */
    public boolean mend(long position, int bytes, int replica) {
        return disk.mend(number, position, bytes, replica);
    }

    synchronized void close() throws IOException {
        Disk.Segment closing = open;
        open = null;
        if (closing != null) {
            closing.close();
        }
    }
}
