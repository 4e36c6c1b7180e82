package io.flexcache.volume;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The attributes that a caller wants set; null leaves one as it is.
 *
 * @param modeBeforeUmask for a new inode, the mode that the program asked for; inherited entries go by it (RFC 8275)
 */
public record NewAttributes(
        @Nullable Integer mode,
        @Nullable Integer uid,
        @Nullable Integer gid,
        @Nullable Long size,
        @Nullable Time accessed,
        @Nullable Time modified,
        @Nullable List<Ace> acl,
        @Nullable Integer modeBeforeUmask,
        NewWindowsAttributes windows) {

    public static final NewAttributes NONE = new NewAttributes(null, null, null, null, null, null, null);

    /** With nothing of Windows'. */
    public NewAttributes(
            @Nullable Integer mode,
            @Nullable Integer uid,
            @Nullable Integer gid,
            @Nullable Long size,
            @Nullable Time accessed,
            @Nullable Time modified,
            @Nullable List<Ace> acl,
            @Nullable Integer modeBeforeUmask) {
        this(mode, uid, gid, size, accessed, modified, acl, modeBeforeUmask, NewWindowsAttributes.NONE);
    }

    /** With no umask apart from the mode. */
    public NewAttributes(
            @Nullable Integer mode,
            @Nullable Integer uid,
            @Nullable Integer gid,
            @Nullable Long size,
            @Nullable Time accessed,
            @Nullable Time modified,
            @Nullable List<Ace> acl) {
        this(mode, uid, gid, size, accessed, modified, acl, null);
    }

    /** A time to set. Anyone who may write may set the server's; only the owner may choose one. */
    public sealed interface Time {
        record Now() implements Time {}

        record At(Instant instant) implements Time {}
    }

    public static NewAttributes ofMode(int mode) {
        return new NewAttributes(mode, null, null, null, null, null, null);
    }

    public static NewAttributes ofSize(long size) {
        return new NewAttributes(null, null, null, size, null, null, null);
    }

    public NewAttributes with(NewWindowsAttributes value) {
        return new NewAttributes(mode, uid, gid, size, accessed, modified, acl, modeBeforeUmask, value);
    }

    public NewAttributes withOwners(@Nullable Integer user, @Nullable Integer group) {
        return new NewAttributes(mode, user, group, size, accessed, modified, acl, modeBeforeUmask, windows);
    }
}
