package io.flexcache.smb.file.create;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.smb.security.Rights;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;

/** Which rights an open gets (MS-FSA section 2.1.5.1.2.1). */
final class Access {

    private Access() {}

    /** What the user may open the file for. */
    static int maximal(Attempt attempt, Attributes folder, Attributes inode) {
        Caller user = attempt.opener().user();
        int rights = Rights.of(user, inode)
                | AccessMask.SYNCHRONIZE
                | (Rights.mayDeleteFrom(user, folder, inode) ? AccessMask.DELETE : 0)
                | ((Rights.of(user, folder) & AccessMask.READ_DATA) != 0 ? AccessMask.READ_ATTRIBUTES : 0);
        return attempt.isReadOnly() ? rights & ~ShareMode.CHANGING : rights;
    }

    static ShareMode toExisting(Attempt attempt, Attributes folder, Attributes inode) {
        Wanted wanted = attempt.wanted();
        boolean overwrites = wanted.disposition().overwrites();
        int needed = named(attempt)
                | (overwrites ? AccessMask.WRITE_DATA : 0)
                | (wanted.deletesOnClose() ? AccessMask.DELETE : 0);
        if ((needed & ShareMode.CHANGING) != 0) {
            attempt.requireWritable();
        }
        boolean readOnly = Dos.has(inode, Dos.READ_ONLY);
        int allowed = maximal(attempt, folder, inode) & ~(readOnly && !inode.isDirectory() ? ShareMode.WRITES : 0);
        Status.ACCESS_DENIED.raiseIf((needed & ~allowed & ~AccessMask.SYSTEM_SECURITY) != 0);
        Status.CANNOT_DELETE.raiseIf(wanted.deletesOnClose()
                && (readOnly
                        || (inode.id().equals(InodeId.ROOT) && !wanted.path().hasStream())));
        if (overwrites && !wanted.path().hasStream()) {
            // A program that does not know of these must not destroy the file unawares.
            Status.ACCESS_DENIED.raiseIf((inode.dos() & ~wanted.attributes() & (Dos.HIDDEN | Dos.SYSTEM)) != 0);
        }
        return mode(attempt, allowed);
    }

    /** Its maker gets whatever was asked for. */
    static ShareMode toNew(Attempt attempt) {
        Wanted wanted = attempt.wanted();
        attempt.requireWritable();
        Status.CANNOT_DELETE.raiseIf(wanted.deletesOnClose() && (wanted.attributes() & Dos.READ_ONLY) != 0);
        return mode(attempt, AccessMask.ALL);
    }

    private static ShareMode mode(Attempt attempt, int allowed) {
        Wanted wanted = attempt.wanted();
        return new ShareMode(
                named(attempt) | ((wanted.access() & AccessMask.MAXIMUM_ALLOWED) != 0 ? allowed : 0), wanted.shared());
    }

    private static int named(Attempt attempt) {
        int access = attempt.wanted().access() & ~AccessMask.MAXIMUM_ALLOWED;
        Status.PRIVILEGE_NOT_HELD.raiseIf((access & AccessMask.SYSTEM_SECURITY) != 0
                && attempt.opener().user().uid() != 0);
        return access;
    }
}
