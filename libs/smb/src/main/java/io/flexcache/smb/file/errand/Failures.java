package io.flexcache.smb.file.errand;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.util.List;
import java.util.Optional;

/** The volume's failures as statuses. */
public final class Failures {
    private Failures() {}

    public static boolean is(Throwable thrown, Failure... failures) {
        return Futures.cause(thrown) instanceof VolumeException refusal
                && List.of(failures).contains(refusal.failure());
    }

    /** The status for an ordinary refusal, and nothing for a fault. */
    public static Optional<Status> statusOf(Throwable thrown) {
        return switch (Futures.cause(thrown)) {
            case Refusal refusal -> Optional.of(refusal.status());
            case VolumeException refusal -> Optional.of(statusOf(refusal.failure()));
            default -> Optional.empty();
        };
    }

    private static Status statusOf(Failure failure) {
        return switch (failure) {
            case NOT_PERMITTED, ACCESS_DENIED -> Status.ACCESS_DENIED;
            case NO_SUCH_NAME, GUARD_FAILED -> Status.OBJECT_NAME_NOT_FOUND;
            case IO -> Status.UNEXPECTED_IO_ERROR;
            case EXISTS -> Status.OBJECT_NAME_COLLISION;
            case NOT_A_DIRECTORY -> Status.NOT_A_DIRECTORY;
            case IS_A_DIRECTORY -> Status.FILE_IS_A_DIRECTORY;
            case INVALID, FILE_TOO_LARGE -> Status.INVALID_PARAMETER;
            // Windows reports a full quota so, and programs know no other.
            case NO_SPACE, OVER_QUOTA -> Status.DISK_FULL;
            case READ_ONLY -> Status.MEDIA_WRITE_PROTECTED;
            case TOO_MANY_LINKS -> Status.TOO_MANY_LINKS;
            case NAME_TOO_LONG -> Status.OBJECT_NAME_INVALID;
            case NOT_EMPTY -> Status.DIRECTORY_NOT_EMPTY;
            case STALE -> Status.FILE_DELETED;
            case NO_SUCH_XATTR -> Status.NONEXISTENT_EA_ENTRY;
            case XATTR_TOO_LARGE -> Status.EA_TOO_LARGE;
            case PAST_END -> Status.END_OF_FILE;
            case SHARE_DENIED, IN_USE -> Status.SHARING_VIOLATION;
            case TOO_MANY_CLAIMS -> Status.INSUFFICIENT_RESOURCES;
            case TRY_LATER -> Status.IO_TIMEOUT;
            // The client then copies and deletes.
            case CROSSES_QUOTA -> Status.NOT_SAME_DEVICE;
            case LOCKED -> Status.FILE_LOCK_CONFLICT;
        };
    }
}
