package io.flexcache.volume;

import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * All that a volume knows of an inode, apart from a file's data and a directory's entries.
 *
 * @param mode the low twelve bits only
 * @param usedBytes the bytes of data and of allocated holes; a cache's may be higher until it has flushed the file
 * @param device the major number in the high half, the minor in the low
 * @param change rises with every change, wherever it was made
 * @param parent a directory's parent, and the root for the root; for other types, where the inode was created
 * @param topFolder the child of the root under which the inode was created, or the root
 * @param entries how many names a directory holds
 * @param lastCookie the last listing cookie that a directory gave out
 * @param createVerifier what an exclusive create left, or empty
 * @param target a symbolic link's target, or empty
 * @param acl empty when the mode alone decides
 */
public record Attributes(
        InodeId id,
        FileType type,
        int mode,
        int uid,
        int gid,
        int links,
        long size,
        long usedBytes,
        long device,
        Instant accessed,
        Instant modified,
        Instant changed,
        Instant created,
        long change,
        InodeId parent,
        InodeId topFolder,
        long entries,
        long lastCookie,
        Bytes createVerifier,
        Bytes target,
        List<Ace> acl,
        Map<Bytes, Bytes> xattrs,
        WindowsAttributes windows) {

    /** The change counter's bits above this step are its epoch; those below never trail the clock's microseconds. */
    public static final long CHANGE_EPOCH_STEP = 1L << 52;

    /** With nothing of Windows'. */
    public Attributes(
            InodeId id,
            FileType type,
            int mode,
            int uid,
            int gid,
            int links,
            long size,
            long usedBytes,
            long device,
            Instant accessed,
            Instant modified,
            Instant changed,
            Instant created,
            long change,
            InodeId parent,
            InodeId topFolder,
            long entries,
            long lastCookie,
            Bytes createVerifier,
            Bytes target,
            List<Ace> acl,
            Map<Bytes, Bytes> xattrs) {
        this(
                id,
                type,
                mode,
                uid,
                gid,
                links,
                size,
                usedBytes,
                device,
                accessed,
                modified,
                changed,
                created,
                change,
                parent,
                topFolder,
                entries,
                lastCookie,
                createVerifier,
                target,
                acl,
                xattrs,
                WindowsAttributes.NONE);
    }

    /** Its DOS attributes, with the numbers of MS-FSCC section 2.6. Those that only say what it is are not among them. */
    public int dos() {
        return WindowsAttributes.initialDos(type) ^ windows.dosChanges();
    }

    public boolean isDirectory() {
        return type == FileType.DIRECTORY;
    }

    /** A copy to change. */
    public Draft edit() {
        return new Draft(this);
    }
}
