package io.flexcache.cli;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.SnapshotInfo;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Progress;
import io.flexcache.command.Table;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

@Command(
        name = "snapshot",
        description = "Takes, lists, deletes and restores an origin's snapshots.",
        subcommands = {
            SnapshotCommand.Create.class,
            SnapshotCommand.Listing.class,
            SnapshotCommand.Delete.class,
            SnapshotCommand.Restore.class
        })
final class SnapshotCommand {
    @Command(
            name = "create",
            customSynopsis = "flexcache snapshot create (--data DIR | ORIGIN) [NAME] [--json]",
            description =
                    "Recalls every cache's dirty data, and takes a snapshot. Without a NAME it is named for the time.")
    static final class Create extends AddressedCommand {
        Create() {
            super(Role.ORIGIN, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            AdminClient admin = target.admin();
            var taken = new AtomicReference<SnapshotInfo>();
            Progress.await(
                    "snapshot",
                    null,
                    () -> taken.set(admin.snapshots().create(arguments.isEmpty() ? null : arguments.getFirst())),
                    () -> note(awaited(admin.originStatus())));
            SnapshotInfo snapshot = requireNonNull(taken.get());
            print(
                    snapshot,
                    List.of("Took the snapshot %1$s. The origin's clients see it in .snapshot/%1$s."
                            .formatted(snapshot.name())));
        }
    }

    @Command(
            name = "list",
            customSynopsis = "flexcache snapshot list (--data DIR | ORIGIN) [--json]",
            description = "Lists the snapshots, oldest first.")
    static final class Listing extends AddressedCommand {
        Listing() {
            super(Role.ORIGIN, 0);
        }

        @Override
        void run(Target target, List<String> arguments) {
            List<SnapshotInfo> snapshots = target.admin().snapshots().list();
            var table = new Table().row("NAME", "TAKEN", "BY");
            snapshots.forEach(each -> table.row(
                    each.name(),
                    each.created() == null ? "pending" : each.created().truncatedTo(ChronoUnit.SECONDS),
                    each.owner().isEmpty() ? "command" : each.owner()));
            print(snapshots, snapshots.isEmpty() ? List.of("There are no snapshots.") : table.lines());
        }
    }

    @Command(
            name = "delete",
            customSynopsis = "flexcache snapshot delete (--data DIR | ORIGIN) NAME",
            description = "Deletes a snapshot. Its space is freed in the background.")
    static final class Delete extends AddressedCommand {
        Delete() {
            super(Role.ORIGIN, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            String name = name("snapshot, as flexcache snapshot list shows it", arguments);
            target.admin().snapshots().delete(name, null);
            print(Map.of("deleted", name), List.of("Deleted the snapshot " + name + "."));
        }
    }

    @Command(
            name = "restore",
            customSynopsis = "flexcache snapshot restore (--data DIR | ORIGIN) NAME",
            description =
                    "Takes the whole volume back to a snapshot, at every site. Changes that no snapshot holds are lost.")
    static final class Restore extends AddressedCommand {
        Restore() {
            super(Role.ORIGIN, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            String name = name("snapshot, as flexcache snapshot list shows it", arguments);
            AdminClient admin = target.admin();
            Progress.await(
                    "restore", null, () -> admin.snapshots().restore(name), () -> note(awaited(admin.originStatus())));
            print(Map.of("restored", name), List.of("The volume is as the snapshot " + name + " has it."));
        }
    }

    private static String awaited(OriginStatus origin) {
        String caches = origin.caches().stream()
                .filter(cache -> cache.writeDelegations() > 0)
                .map(cache -> "%s (%d files%s)"
                        .formatted(cache.name(), cache.writeDelegations(), cache.connected() ? "" : ", not connected"))
                .collect(Collectors.joining(", "));
        return origin.snapshots().restoring() != null
                ? "Restoring " + origin.snapshots().restoring()
                : caches.isEmpty() ? "Waiting for the origin" : "Waiting for " + caches;
    }
}
