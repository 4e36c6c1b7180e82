package io.flexcache.node.replica;

import io.flexcache.admin.api.ReplicaStatus;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Survey;
import io.flexcache.replication.group.View;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A replica's view in the admin API's terms. */
final class Statuses {
    private static final int LEAST_REDUNDANT = 3;

    private Statuses() {}

    static ReplicaStatus of(View view, @Nullable String salvagedTo) {
        Report own = view.own();
        List<ReplicaStatus.Replica> replicas = Stream.concat(
                        Stream.of(describe(view, own)),
                        view.others().stream()
                                .map(other -> other.report()
                                        .map(report -> describe(view, report))
                                        .orElseGet(() -> describe(view, other))))
                .sorted(Comparator.comparing(ReplicaStatus.Replica::name))
                .toList();
        return new ReplicaStatus(
                own.name(),
                own.state() == Report.State.LEADING ? ReplicaStatus.LEADER : ReplicaStatus.FOLLOWER,
                view.leader()
                        .filter(leader -> leader.state() == Report.State.LEADING)
                        .map(Report::name)
                        .orElse(null),
                view.leader().orElse(own).progress().term(),
                view.spare(),
                view.voters() >= LEAST_REDUNDANT && view.inStep().size() == view.voters(),
                replicas,
                salvagedTo);
    }

    private static boolean isMember(View view, String name) {
        return view.members().stream().anyMatch(member -> member.name().equals(name));
    }

    private static ReplicaStatus.Replica describe(View view, Survey.Other silent) {
        return new ReplicaStatus.Replica(
                silent.name(),
                silent.address().toString(),
                isMember(view, silent.name()),
                "Unreachable",
                "It cannot be reached: %s.".formatted(silent.failure()),
                0,
                0,
                "");
    }

    private static ReplicaStatus.Replica describe(View view, Report report) {
        String state = switch (report.state()) {
            case LEADING -> "Leading";
            case FOLLOWING -> report.stopping() ? "Stopping" : "Following";
            case LAGGING -> "Lagging";
            case REBUILDING, JOINING -> "Rebuilding";
            case EMPTY, PLAIN, WAITING, GATHERING -> "Waiting";
            case FENCED -> "Fenced";
        };
        long newest = view.leader().orElse(report).progress().applied();
        return new ReplicaStatus.Replica(
                report.name(),
                report.who().address().toString(),
                isMember(view, report.name()),
                state,
                summary(report)
                        + (report.detail().isEmpty() ? "" : ": " + report.detail())
                        + (report.stopping() ? ". It is stopping." : "."),
                Math.max(0, newest - report.progress().applied()),
                report.progress().lagSeconds(),
                report.version());
    }

    private static String summary(Report report) {
        return switch (report.state()) {
            case LEADING -> "It serves the volume";
            case GATHERING -> "It serves the new volume once every listed replica has joined";
            case FOLLOWING -> "It is in step";
            case LAGGING -> "It is catching up";
            case REBUILDING -> "It is being rebuilt";
            case JOINING -> "It has its copy, and is joining";
            case EMPTY -> "Its folder is empty";
            case PLAIN -> "Its folder is in no group";
            case WAITING -> "It knows of no leader that serves";
            case FENCED -> "It takes no part until its folder is emptied";
        };
    }
}
