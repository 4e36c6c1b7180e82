package io.flexcache.cli;

import io.flexcache.admin.api.BackupRequest;
import io.flexcache.admin.api.Role;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.BackupReports;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** For the origin's own bucket. With --bucket, bin/flexcache gives the command to the origin's program, which finds the keys. */
@Command(
        name = "backup",
        description = BackupReports.DESCRIPTION,
        footer =
                "%nThese use the origin's own bucket. For another, give --data DIR --bucket s3://NAME/PREFIX [--endpoint URL].",
        subcommands = {
            BackupCommand.Create.class,
            BackupCommand.Listing.class,
            BackupCommand.Verify.class,
            BackupCommand.Delete.class,
            BackupCommand.Release.class
        })
final class BackupCommand {
    private static final String WHERE = " (--data DIR [--bucket URL] | ORIGIN)";

    private static BackupRequest named(@Nullable String name) {
        return new BackupRequest(null, null, name);
    }

    @Command(
            name = "create",
            customSynopsis = "flexcache backup create" + WHERE + " [--json]",
            description = BackupReports.CREATE)
    static final class Create extends AddressedCommand {
        Create() {
            super(Role.ORIGIN, 0);
        }

        @Override
        void run(Target target, List<String> arguments) {
            new BackupReports(console()).create(target.admin(), BackupRequest.OWN);
        }
    }

    @Command(
            name = "list",
            customSynopsis = "flexcache backup list" + WHERE + " [--json]",
            description = BackupReports.LIST)
    static final class Listing extends AddressedCommand {
        Listing() {
            super(Role.ORIGIN, 0);
        }

        @Override
        void run(Target target, List<String> arguments) {
            new BackupReports(console()).list(target.admin().backups().list(BackupRequest.OWN));
        }
    }

    @Command(
            name = "verify",
            customSynopsis = "flexcache backup verify" + WHERE + " [BACKUP] [--json]",
            description = BackupReports.VERIFY)
    static final class Verify extends AddressedCommand {
        Verify() {
            super(Role.ORIGIN, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            new BackupReports(console())
                    .verify(target.admin(), named(arguments.isEmpty() ? null : arguments.getFirst()));
        }
    }

    @Command(
            name = "delete",
            customSynopsis = "flexcache backup delete" + WHERE + " BACKUP",
            description = BackupReports.DELETE)
    static final class Delete extends AddressedCommand {
        Delete() {
            super(Role.ORIGIN, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            new BackupReports(console())
                    .delete(target.admin(), named(name("backup, as flexcache backup list shows it", arguments)));
        }
    }

    @Command(
            name = "release",
            customSynopsis = "flexcache backup release" + WHERE + " HOLD --yes",
            description = BackupReports.RELEASE)
    static final class Release extends AddressedCommand {
        @Option(names = "--yes", description = "Its holder is gone for good.")
        boolean confirmed;

        Release() {
            super(Role.ORIGIN, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            new BackupReports(console())
                    .release(
                            target.admin(),
                            named(name("hold, as flexcache backup list shows it", arguments)),
                            confirmed);
        }
    }
}
