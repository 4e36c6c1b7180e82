package io.flexcache.node.startup;

import io.flexcache.admin.client.TlsTransport;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.node.folder.NodeFolder;
import io.flexcache.node.replica.ReplicaRoutes;
import io.flexcache.node.settings.GivenSettings;
import io.flexcache.replication.Replica;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.relay.Door;
import io.flexcache.store.folder.DataFolder;
import io.quarkus.runtime.Quarkus;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A replica's way to serving: it follows, with the node's addresses held for the leader, until it is elected. */
final class InTurn implements Succession {
    /** A round trip to the farthest origin, and a sync. */
    private static final Duration ANSWERING = Duration.ofMillis(250);

    private final NodeCommand command;
    private final Replica replica;
    private final CompletableFuture<Void> mustStop = new CompletableFuture<>();
    private GivenSettings given;

    InTurn(NodeCommand command, Replica.Setup setup) {
        this.command = command;
        command.protocols.checkFlagsOfReplica();
        given = command.given();
        replica = new Replica(setup, limits(command.settings(given)));
    }

    private static Report.Limits limits(Settings settings) {
        return new Report.Limits(settings.number(Setting.SIZE), settings.number(Setting.MAX_REBUILD_BYTES_PER_SECOND));
    }

    Replica replica() {
        return replica;
    }

    /** From now on it takes clients, and answers a signal. */
    void open(TlsTransport ownAdmin, Duration stopTimeout) {
        replica.relay().open(command.doors(), ReplicaRoutes.answeredBy(ownAdmin));
        Thread.ofPlatform().daemon().name("replica-stop").start(() -> {
            Quarkus.waitForExit();
            try {
                replica.stop(stopTimeout);
            } finally {
                mustStop.complete(null);
            }
        });
    }

    @Override
    public Supplier<DataFolder> awaitTurn() {
        DataFolder folder = replica.awaitLead();
        given = command.given();
        apply(settings());
        return () -> folder;
    }

    @Override
    public Settings settings() {
        return command.settings(given.newIn(command.data));
    }

    @Override
    public void vacate(List<Door> doors) {
        doors.forEach(replica.relay()::vacate);
    }

    @Override
    public void apply(Settings settings) {
        replica.limit(limits(settings));
    }

    @Override
    public void serving(NodeFolder folder) {
        given.keep(command.data, folder.open().folder()::writeInClear);
        replica.serving(new Replica.Parting(this::quieten, folder.audit()::close));
    }

    private void quieten() {
        command.protocols.holdBack();
        Monitors.pause(ANSWERING);
    }

    @Override
    public void awaitStop() {
        mustStop.join();
    }

    @Override
    public void close() {
        replica.close();
    }
}
