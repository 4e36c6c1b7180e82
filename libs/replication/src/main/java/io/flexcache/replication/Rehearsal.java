package io.flexcache.replication;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Roster;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.seat.Exit;
import io.flexcache.replication.talk.Secret;
import io.flexcache.store.Geometry;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.folder.DataFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;

/** Runs two replicas within a node that is being trained, so that what Java keeps of that run has their classes and profiles too. */
public final class Rehearsal {
    private static final Report.Limits LIMITS = new Report.Limits(Geometry.MIN_LIMIT_BYTES, 0);

    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private static final Duration WORK = Duration.ofSeconds(3);
    private static final int PAGE_BYTES = 4096;

    private Rehearsal() {}

    /** The folder is a new one. */
    public static void run(Path folder) throws IOException {
        Roster roster = Roster.parse("first=%s,second=%s".formatted(freeAddress(), freeAddress()));
        Secret secret = Secret.random();
        Replica second = replica(folder, "second", roster, secret);
        Thread.ofPlatform().daemon().start(second::awaitLead);
        Replica first = replica(folder, "first", roster, secret);
        Monitors.attempt(() -> work(first.awaitLead()), PATIENCE);
        first.close();
        second.close();
    }

    /** Small commits, in a segment that no store reads. */
    private static void work(DataFolder folder) {
        try (Disk.Segment segment =
                folder.replication().orElseThrow().files().log().create(1, PAGE_BYTES)) {
            for (long end = System.nanoTime() + WORK.toNanos(); end - System.nanoTime() > 0; ) {
                segment.write(0, ByteBuffer.allocate(PAGE_BYTES));
                segment.sync();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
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
