package io.flexcache.admin.transfer;

import io.flexcache.volume.FileType;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a copy keeps of an inode.
 *
 * @param device the major number in the high half, the minor in the low
 * @param xattrs those of the user namespace, without that prefix
 * @param acl an NFSv4 access control list as TYPE:FLAGS:MASK:WHO for each entry, with commas between, or empty
 * @param created null where the source does not know it
 */
@SuppressWarnings("ArrayRecordComponent") // They are never compared.
public record Metadata(
        FileType type,
        int mode,
        int uid,
        int gid,
        long size,
        long device,
        Instant accessed,
        Instant modified,
        byte[] target,
        List<Xattr> xattrs,
        String acl,
        @Nullable Instant created) {
    public record Xattr(byte[] name, byte[] value) {}

    /** Without a birth time. */
    public Metadata(
            FileType type,
            int mode,
            int uid,
            int gid,
            long size,
            long device,
            Instant accessed,
            Instant modified,
            byte[] target,
            List<Xattr> xattrs,
            String acl) {
        this(type, mode, uid, gid, size, device, accessed, modified, target, xattrs, acl, null);
    }

    /** About what it takes in a message. */
    int weight() {
        return target.length
                + acl.length()
                + xattrs.stream()
                        .mapToInt(xattr -> xattr.name.length + xattr.value.length + 32)
                        .sum();
    }
}
