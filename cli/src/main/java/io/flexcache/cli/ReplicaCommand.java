package io.flexcache.cli;

import io.flexcache.admin.api.Forcing;
import io.flexcache.admin.api.ReplicaStatus;
import io.flexcache.admin.text.Durations;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Table;
import io.flexcache.volume.UserError;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "replica",
        description = "Shows a node's replicas, and changes which of them leads or belongs.",
        subcommands = {
            ReplicaCommand.Listing.class,
            ReplicaCommand.HandOver.class,
            ReplicaCommand.Remove.class,
            ReplicaCommand.Force.class
        })
final class ReplicaCommand {
    private static final Duration LEADER_PATIENCE = Duration.ofSeconds(60);
    private static final Duration POLL = Duration.ofMillis(200);

    @Command(
            name = "list",
            customSynopsis = "flexcache replica list (--data DIR | RESOURCE) [--json]",
            description = "Shows each replica as this one sees it. It needs no leader.")
    static final class Listing extends AddressedCommand {
        Listing() {
            super(null, 0);
        }

        @Override
        void run(Target target, List<String> arguments) {
            ReplicaStatus status = status(target);
            print(status, lines(status));
        }
    }

    @Command(
            name = "hand-over",
            customSynopsis = "flexcache replica hand-over (--data DIR | RESOURCE) [NAME]",
            description = "Has the leader give way to the replica NAME, or to any that is in step.")
    static final class HandOver extends AddressedCommand {
        HandOver() {
            super(null, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            ReplicaStatus before = status(target);
            String heir = arguments.isEmpty() ? null : arguments.getFirst();
            target.admin().replicas().handOver(heir);
            String leader = heir != null && heir.equals(before.leader())
                    ? heir
                    : awaitLeader(target, now -> now.term() > before.term());
            if (heir != null && !heir.equals(leader)) {
                throw new UserError("replica %s did not take over in time, and %s was elected".formatted(heir, leader));
            }
            print(Map.of("leader", leader), List.of("Replica " + leader + " leads."));
        }
    }

    @Command(
            name = "remove",
            customSynopsis = "flexcache replica remove (--data DIR | RESOURCE) NAME",
            description = "Takes a replica out of the group. It is fenced until its folder is emptied.")
    static final class Remove extends AddressedCommand {
        Remove() {
            super(null, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            String name = name("replica, as flexcache replica list shows it", arguments);
            var _ = status(target);
            target.admin().replicas().remove(name);
            print(
                    Map.of("removed", name),
                    List.of("Removed replica " + name + ". Stop it, and take it off the others' lists."));
        }
    }

    @Command(
            name = "force",
            customSynopsis = "flexcache replica force (--data DIR | RESOURCE) [--yes]",
            description =
                    "Has this replica lead alone, when a majority is gone for good. Without --yes it only says what may be lost.")
    static final class Force extends AddressedCommand {
        @Option(names = "--yes", description = "Confirm the loss, and that the other members are fenced.")
        boolean confirmed;

        Force() {
            super(null, 0);
        }

        @Override
        void run(Target target, List<String> arguments) {
            var _ = status(target);
            Forcing forcing = target.admin().replicas().force(confirmed);
            print(forcing, List.of(forcing.loss(), "To be fenced: " + String.join(", ", forcing.fenced()) + "."));
            if (!forcing.done()) {
                throw new UserError("nothing is changed yet; confirm with --yes");
            }
            note("Replica %s leads alone. Empty the others' folders, and they join it."
                    .formatted(awaitLeader(target, _ -> true)));
        }
    }

    private static ReplicaStatus status(Target target) {
        return target.admin().replicaStatus().orElseThrow(() -> new UserError("this node has no replicas"));
    }

    /** The replica that answers may start again meanwhile. */
    private static String awaitLeader(Target target, Predicate<ReplicaStatus> isNew) {
        for (long end = System.nanoTime() + LEADER_PATIENCE.toNanos();
                end - System.nanoTime() > 0;
                LockSupport.parkNanos(POLL.toNanos())) {
            try {
                ReplicaStatus now = status(target);
                if (now.leader() != null && isNew.test(now)) {
                    return now.leader();
                }
            } catch (UserError _) {
                // It is not back yet.
            }
        }
        throw new UserError(
                "no replica leads after %s; see flexcache replica list".formatted(Durations.format(LEADER_PATIENCE)));
    }

    static String summary(ReplicaStatus status) {
        return status.leader() == null
                ? "none leads, so clients wait"
                : "%s leads in term %d; %s"
                        .formatted(
                                status.leader(),
                                status.term(),
                                status.spare() > 0
                                        ? "the volume outlives the loss of " + status.spare()
                                        : "the loss of one more may halt the volume");
    }

    static List<String> lines(ReplicaStatus status) {
        var table = new Table().row("REPLICA", "ADDRESS", "MEMBER", "STATE", "LAG", "MESSAGE");
        status.replicas()
                .forEach(each -> table.row(
                        each.name(),
                        each.address(),
                        each.member(),
                        each.state(),
                        each.version().isEmpty() ? "unknown" : each.lagSeconds() + "s",
                        each.message()));
        return table.lines();
    }
}
