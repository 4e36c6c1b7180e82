package io.flexcache.replication;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Roster;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.seat.Exit;
import io.flexcache.replication.talk.Secret;
import io.flexcache.store.Geometry;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.OpenNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;

/** Runs two replicas within a node that is being trained, so that what Java keeps of that run has their classes too. */
public final class Rehearsal {
    private static final Report.Limits LIMITS = new Report.Limits(Geometry.MIN_LIMIT_BYTES, 0);

    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private Rehearsal() {}

    /** The folder is a new one. */
    public static void run(Path folder) throws IOException {
        Roster roster = Roster.parse("first=%s,second=%s".formatted(freeAddress(), freeAddress()));
        Secret secret = Secret.random();
        Replica second = replica(folder, "second", roster, secret);
        Thread.ofPlatform().daemon().start(second::awaitLead);
        Replica first = replica(folder, "first", roster, secret);
        Monitors.attempt(
                () -> OpenNode.open(first::awaitLead, DataFolder.Role.ORIGIN, LIMITS.sizeBytes())
                        .close(),
                PATIENCE);
        first.close();
        second.close();
    }

    private static Replica replica(Path folder, String name, Roster roster, Secret secret) {
        Path data = folder.resolve(name);
        var address = new InetSocketAddress(
                InetAddress.getLoopbackAddress(), roster.addressOf(name).port());
        return new Replica(
                new Replica.Setup(
                        data,
                        () -> DataFolder.open(data, DataFolder.Role.ORIGIN),
                        name,
                        () -> roster,
                        address,
                        secret,
                        ""),
                LIMITS,
                new Exit(false));
    }

    private static Address freeAddress() throws IOException {
        try (var probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return new Address(probe.getInetAddress().getHostAddress(), probe.getLocalPort());
        }
    }
}
