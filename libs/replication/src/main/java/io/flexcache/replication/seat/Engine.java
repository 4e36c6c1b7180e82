package io.flexcache.replication.seat;

import io.flexcache.replication.group.Standing;
import io.flexcache.replication.mirror.Applier;
import io.flexcache.replication.mirror.Mirror;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.raft.Raft;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Secret;
import io.flexcache.store.folder.DataFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;

/** An open folder with the Raft server that writes it. Any thread may call it. */
public record Engine(DataFolder folder, Mirror mirror, Applier applier, Raft raft) {
    private static final Duration CLOSING = Duration.ofMillis(1500);

    /** Starts the replica again, as suspect, if its files or its log cannot be read, now or later. */
    public static Engine start(Self self, DataFolder folder, Desk desk, InetSocketAddress address, Secret secret) {
        Mirror mirror;
        try {
            mirror = new Mirror(folder);
        } catch (IOException e) {
            throw self.damaged("its files cannot be opened: " + e.getMessage());
        }
        var applier = new Applier(mirror, why -> {
            throw self.damaged("its files cannot be written: " + why);
        });
        applier.start();
        if (self.standing().phase() != Standing.Phase.JOINING
                && !mirror.marked().equals(Point.NONE)
                && !self.home().logFiles().exists()) {
            throw self.cutOff("its Raft log is missing");
        }
        var setup = new Raft.Setup(
                self.home().raftStorage(), self.home().lineage().group(), self.member(), address, secret, false);
        try {
            return new Engine(folder, mirror, applier, new Raft(setup, desk, mirror, applier::add, why -> {
                throw self.cutOff(why);
            }));
        } catch (IOException e) {
            throw self.cutOff(String.valueOf(e.getMessage()));
        }
    }

    /** Spares the next start its replay, if that can be done soon. */
    public void settle() {
        Monitors.attempt(
                () -> {
                    try {
                        raft.close();
                        mirror.mark();
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                CLOSING);
    }
}
