package io.flexcache.command;

import io.flexcache.admin.text.ErrorLine;
import io.flexcache.admin.text.Typed;
import io.flexcache.volume.UserError;
import picocli.CommandLine;

/** How every command parses its arguments, and fails. */
public final class CommandLines {
    private CommandLines() {}

    /** Makes a command line report bad arguments, with status 2, and any {@link UserError}, with status 1. */
    public static CommandLine install(CommandLine command) {
        return command.setExpandAtFiles(false)
                .registerConverter(Boolean.class, CommandLines::truth)
                .registerConverter(boolean.class, CommandLines::truth)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((failure, _) -> {
                    CommandLine failed = failure.getCommandLine();
                    String cause = String.valueOf(failure.getMessage());
                    ErrorLine.print(
                            failed.getErr(),
                            cause + "; see " + failed.getCommandSpec().qualifiedName() + " --help");
                    return 2;
                })
                .setExecutionExceptionHandler((failure, failed, _) -> {
                    if (!(failure instanceof UserError)) {
                        throw failure;
                    }
                    ErrorLine.print(failed.getErr(), String.valueOf(failure.getMessage()));
                    return 1;
                });
    }

    private static Boolean truth(String text) {
        return Typed.truth(text)
                .orElseThrow(() ->
                        new CommandLine.TypeConversionException("\"%s\" is neither true nor false".formatted(text)));
    }
}
