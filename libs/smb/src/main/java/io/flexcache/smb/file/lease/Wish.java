package io.flexcache.smb.file.lease;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.open.Target;
import io.flexcache.volume.FileType;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The caching that a create asks for.
 *
 * @param key null for an oplock
 * @param version of the lease's context, 1 or 2
 */
public record Wish(@Nullable LeaseKey key, int state, int version, UUID parentKey, int epoch) {
    static final int HAS_PARENT = 0x4;
    private static final int V1_BYTES = 32;
    private static final int V2_BYTES = 52;

    public static Wish ofOplock(int level) {
        return new Wish(null, Caching.ofLevel(level), 0, In.NO_GUID, 0);
    }

    /** From the data of a lease context (MS-SMB2 sections 2.2.13.2.8 and 2.2.13.2.10). */
    public static Wish ofLease(Tree tree, ByteBuffer context) {
        Status.INVALID_PARAMETER.raiseIf(context.limit() != V1_BYTES && context.limit() != V2_BYTES);
        var key = new LeaseKey(tree.clientGuid(), In.guid(context, 0));
        int state = Caching.valid(context.getInt(16));
        if (context.limit() == V1_BYTES || !tree.dialect().isAtLeast(Dialect.SMB_3_0)) {
            return new Wish(key, state, 1, In.NO_GUID, 0);
        }
        return new Wish(
                key,
                state,
                2,
                (context.getInt(20) & HAS_PARENT) != 0 ? In.guid(context, 32) : In.NO_GUID,
                In.uint16(context, 48));
    }

    /** What is left of it for that kind of inode. */
    public Wish at(Target target) {
        if (target.type() == FileType.FILE) {
            return this;
        }
        return target.type() == FileType.DIRECTORY && version == 2
                ? new Wish(key, state & ~Caching.WRITE, version, parentKey, epoch)
                : ofOplock(0);
    }
}
