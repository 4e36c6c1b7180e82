package io.flexcache.smb.file.inode;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.smb.file.field.Out;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.FileType;

/**
 * What a client is shown of a file or of one of its streams.
 *
 * @param base has the times and attributes
 * @param data has the size; it is the base unless a named stream is meant
 * @param isDirectory also for a symbolic link that leads to one, since Windows enters no other
 * @param reservedBytes what a client has asked to have allocated
 */
public record View(Attributes base, Attributes data, boolean isDirectory, long reservedBytes) {
    public static final int CLUSTER_BYTES = 4096;

    public static View of(Attributes inode) {
        return new View(inode, inode, inode.isDirectory(), 0);
    }

    public int attributes() {

        int all = (base.dos() & ~Dos.SPARSE)
                | (data.dos() & Dos.SPARSE)
                | (isDirectory ? Dos.DIRECTORY : 0)
                | (reparseTag() != 0 ? Dos.REPARSE_POINT : 0);
        return all == 0 ? Dos.NORMAL : all;
    }

    public int reparseTag() {
        return ReparsePoints.tagOf(base.type());
    }

    public long size() {
        return data.type() == FileType.FILE ? data.size() : 0;
    }

    public long allocatedBytes() {
        if (data.type() != FileType.FILE) {
            return 0;
        }
        return inClusters(Math.max(reservedBytes, Dos.has(data, Dos.SPARSE) ? data.usedBytes() : data.size()));
    }

    /** Rounds up to whole ones. */
    public static long inClusters(long bytes) {
        return (Math.min(bytes, Long.MAX_VALUE - CLUSTER_BYTES) + CLUSTER_BYTES - 1) & -CLUSTER_BYTES;
    }

    public long fileId() {
        return base.id().fileId();
    }

    public boolean isDoomed() {
        return base.windows().doomed() || data.windows().doomed();
    }

    public Out times() {
        return new Out()
                .time(base.created())
                .time(base.accessed())
                .time(base.modified())
                .time(requireNonNullElse(base.windows().changed(), base.changed()));
    }

    /** The times, sizes and attributes, as CREATE, CLOSE and FileNetworkOpenInformation have them. */
    public Out summary() {
        return times().int64(allocatedBytes()).int64(size()).int32(attributes());
    }
}
