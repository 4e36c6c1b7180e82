package io.flexcache.cli;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.Role;
import io.flexcache.command.BackupReports;
import io.flexcache.command.CommandLines;
import io.flexcache.command.ProductVersion;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point. bin/flexcache runs the two node commands itself, so that a node is the JVM's own process. */
@Command(
        name = "flexcache",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = ProductVersion.class,
        usageHelpWidth = 110,
        description = "Runs and administers FlexCache nodes.",
        subcommands = {
            StatusCommand.class,
            OfferCommand.class,
            FlushCommand.class,
            PrepopulateCommand.class,
            SetCommand.class,
            AuditCommand.class,
            QuotaCommand.class,
            UserCommand.class,
            GroupCommand.class,
            DelegationsCommand.class,
            RevokeCommand.class,
            SalvageCommand.class,
            RemoveCacheCommand.class,
            LeaveCommand.class,
            ReplicaCommand.class,
            SnapshotCommand.class,
            BackupCommand.class,
            MirrorCommand.class,
            ImportCommand.class,
            ExportCommand.class,
            CompletionCommand.class
        })
public final class FlexCache {
    private FlexCache() {}

    public static CommandLine commandLine() {
        var command = new CommandLine(new FlexCache());
        for (Role role : Role.values()) {
            list(command, role.toString(), "Runs the " + role + " in the foreground.");
        }
        list(command, "check", "Checks a stopped node's folder, and names the paths that are damaged.");
        list(command, "train", "Makes this installation's nodes start faster. Run it after changing Java.");
        list(requireNonNull(command.getSubcommands().get("backup")), "restore", BackupReports.RESTORE);
        return CommandLines.install(command);
    }

    /** Names in the help a command that bin/flexcache gives to another program. */
    private static void list(CommandLine command, String name, String description) {
        var elsewhere = CommandLine.Model.CommandSpec.create();
        elsewhere.usageMessage().description(description);
        command.addSubcommand(name, elsewhere);
    }

    public static void main(String[] args) {
        System.exit(commandLine().execute(args.length == 0 ? new String[] {"--help"} : args));
    }
}
