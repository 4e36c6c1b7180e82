package io.flexcache.volume;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The birth time and the {@link WindowsAttributes} that a caller wants set; null leaves one as it is.
 *
 * @param dos all of the DOS attributes
 */
public record NewWindowsAttributes(
        @Nullable Instant created,
        @Nullable Instant changed,
        @Nullable Integer dos,
        @Nullable Integer control,
        @Nullable Boolean doomed) {
    public static final NewWindowsAttributes NONE = new NewWindowsAttributes(null, null, null, null, null);
}
