package io.flexcache.node.replica;

import io.flexcache.replication.Replica;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.View;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/** What every replica publishes. The node's own figures are only at the leader. */
public final class ReplicaMetrics {
    private final Replica replica;
    private final MeterRegistry registry;

    private ReplicaMetrics(Replica replica, MeterRegistry registry) {
        this.replica = replica;
        this.registry = registry;
    }

    public static void publish(Replica replica, MeterRegistry registry) {
        var metrics = new ReplicaMetrics(replica, registry);
        metrics.flag(
                "leader", "1 at the replica that serves", view -> view.own().state() == Report.State.LEADING);
        metrics.flag(
                "has.leader",
                "1 while this replica knows of one that serves",
                view -> Statuses.of(view, null).leader() != null);
        metrics.flag(
                "redundant",
                "1 while there are three members or more, all in step",
                view -> Statuses.of(view, null).redundant());
        metrics.flag(
                "rebuilding",
                "1 while this replica is being rebuilt",
                view -> view.own().state() == Report.State.REBUILDING
                        || view.own().state() == Report.State.JOINING);
        metrics.gauge(
                "term",
                "Rises with each election",
                view -> view.own().progress().term());
        metrics.gauge("members", "Replicas that have a vote", View::voters);
        metrics.gauge("spare", "How many more members may fail without a halt", View::spare);
        metrics.gauge(
                "lag.seconds",
                "The age of the oldest change that this replica's files lack",
                view -> view.own().progress().lagSeconds());
        FunctionCounter.builder("flexcache.replica.mended", replica, Replica::mended)
                .description("Times that damage was mended from another replica")
                .register(registry);
    }

    private void flag(String name, String description, Predicate<View> holds) {
        gauge(name, description, view -> holds.test(view) ? 1 : 0);
    }

    private void gauge(String name, String description, ToDoubleFunction<View> value) {
        Gauge.builder("flexcache.replica." + name, () -> value.applyAsDouble(replica.view()))
                .description(description)
                .register(registry);
    }
}
