package io.flexcache.admin.text;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.volume.Bytes;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** How every command fails: one line on standard error, and no stack trace when the user can put it right. */
public final class ErrorLine {
    public static final String PREFIX = "flexcache: ";

    private ErrorLine() {}

    public static void print(PrintWriter err, String message) {
        err.println(PREFIX + printable(message));
        err.flush();
    }

    /** The text with control characters escaped, so that a name cannot forge a line or drive a terminal. */
    public static String printable(String text) {
        return Bytes.of(text).toString();
    }

    /** The cause of a failed file operation, in words. */
    public static String cause(Exception failure) {
        return switch (failure) {
            case NoSuchFileException _ -> "no such file or folder";
            case AccessDeniedException _ -> "permission denied";
            case FileSystemException other when other.getReason() != null -> other.getReason();
            default ->
                requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
        };
    }
}
