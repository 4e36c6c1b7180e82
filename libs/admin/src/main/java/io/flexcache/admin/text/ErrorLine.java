package io.flexcache.admin.text;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import picocli.CommandLine;

/** How every command fails: one line on standard error, and no stack trace when the user can put it right. */
public final class ErrorLine {
    public static final String PREFIX = "flexcache: ";

    private ErrorLine() {}

    /** Makes a command line report bad arguments, with status 2, and any {@link UserError}, with status 1. */
    public static CommandLine install(CommandLine command) {
        return command.setExpandAtFiles(false)
                .registerConverter(Boolean.class, ErrorLine::truth)
                .registerConverter(boolean.class, ErrorLine::truth)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((failure, _) -> {
                    CommandLine failed = failure.getCommandLine();
                    String cause = String.valueOf(failure.getMessage());
                    print(
                            failed.getErr(),
                            cause + "; see " + failed.getCommandSpec().qualifiedName() + " --help");
                    return 2;
                })
                .setExecutionExceptionHandler((failure, failed, _) -> {
                    if (!(failure instanceof UserError)) {
                        throw failure;
                    }
                    print(failed.getErr(), String.valueOf(failure.getMessage()));
                    return 1;
                });
    }

    private static Boolean truth(String text) {
        return Typed.truth(text)
                .orElseThrow(() ->
                        new CommandLine.TypeConversionException("\"%s\" is neither true nor false".formatted(text)));
    }

    public static void print(PrintWriter err, String message) {
        err.println(PREFIX + printable(message));
        err.flush();
    }

    /** The text with control characters escaped, so that a name cannot forge a line or drive a terminal. */
    public static String printable(String text) {
        return Bytes.of(text).toString();
    }

    /** The cause of a failed file operation, in words. */
    public static String cause(IOException failure) {
        return switch (failure) {
            case NoSuchFileException _ -> "no such file or folder";
            case AccessDeniedException _ -> "permission denied";
            case FileSystemException other when other.getReason() != null -> other.getReason();
            default ->
                requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
        };
    }
}
