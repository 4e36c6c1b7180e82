package io.flexcache.replication;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.group.Home;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Standing;
import io.flexcache.replication.group.View;
import io.flexcache.replication.mirror.Mirror;
import io.flexcache.replication.raft.Raft;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Member;
import io.flexcache.replication.talk.Secret;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.logging.Logger;

/** A replica that goes on without the others: as the founder of a new group, or as a plain folder. */
public final class Solo {
    private static final Logger LOG = Logger.getLogger(Solo.class.getName());

    private static final String AFTERMATH =
            "Whatever the other members acknowledged after that is lost: the last moments before they failed,"
                    + " or all since this one was cut off. If any is lost, an origin's caches refuse it, and a cache may be fenced by its"
                    + " origin. Stop the other members first, since they serve until they hear of this.";

    private Solo() {}

    /** Makes a group's only member a plain folder, and leaves a plain one alone. Throws a {@link UserError} for any other replica. */
    public static void leave(Path data, Supplier<DataFolder> folder) {
        if (!Files.exists(data.resolve(DataFolder.REPLICA))) {
            return;
        }
        try (var home = new Home(data)) {
            Optional<Standing> standing = home.standing();
            if (standing.isPresent()) {
                switch (standing.get().phase()) {
                    case REBUILDING, JOINING, BEHIND, FENCED -> throw notAlone(data);
                    case MEMBER, SUSPECT, FORCED -> absorb(home, folder);
                    case ALONE -> {}
                }
                LOG.info("The data folder is a replica no longer");
            }
            home.dissolve();
        } catch (IOException e) {
            throw new UserError("Cannot use the replica in %s: %s.".formatted(data, e.getMessage()), e);
        }
    }

    private static UserError notAlone(Path data) {
        return new UserError(
                "The data folder %s is one of several replicas. Start it with --replica; to run it alone, first remove the others with flexcache replica remove."
                        .formatted(data));
    }

    /** Takes all of the Raft log into the files. Unless it was forced, that is only for a group's only member. */
    static void absorb(Home home, Supplier<DataFolder> opening) throws IOException {
        Standing standing = home.standing().orElseThrow();
        var hidden = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        var self = new Member(standing.name(), standing.life(), new Address(hidden.getHostString(), 1));
        var setup = new Raft.Setup(
                home.raftStorage(),
                standing.lineage().group(),
                self,
                hidden,
                Secret.random(),
                standing.phase() == Standing.Phase.FORCED);
        try (DataFolder folder = opening.get();
                var mirror = new Mirror(folder);
                var raft = new Raft(setup, new Desk(), mirror, (_, _) -> {}, LOG::severe)) {
            if (standing.phase() != Standing.Phase.FORCED
                    && !raft.members().stream().map(Member::id).toList().equals(List.of(self.id()))) {
                throw notAlone(home.data());
            }
            raft.absorb();
        }
        home.keep(standing.in(Standing.Phase.ALONE));
    }

    /** Follows {@link Standing.Phase#ALONE}. */
    static void found(Home home) throws IOException {
        Standing standing = home.standing().orElseThrow();
        home.dropRaftLog();
        home.completeAt(Point.NONE);
        home.keep(Standing.fresh(Standing.Phase.MEMBER, standing.lineage().next(), standing.name(), 0));
        LOG.info("This replica has founded a group");
    }

    /** What forcing a replica to lead may lose. Throws a {@link UserError} where something better can be done. */
    static String lossOfForcing(View view, Optional<Standing> standing) {
        Report own = view.own();
        view.leader().ifPresent(leader -> {
            throw new UserError("replica %s leads, so nothing needs forcing; see flexcache replica remove"
                    .formatted(leader.name()));
        });
        Standing.Phase phase = standing.map(Standing::phase).orElse(Standing.Phase.REBUILDING);
        if (phase == Standing.Phase.SUSPECT) {
            return "Replica %s is damaged: %s. All that follows the damage in its log is lost. %s"
                    .formatted(own.name(), standing.orElseThrow().why(), AFTERMATH);
        }
        if (phase != Standing.Phase.MEMBER
                || own.members().isEmpty()
                || own.progress().last().index() < standing.orElseThrow().floor()) {
            throw new UserError(
                    "replica %s is no running member with a whole copy, and cannot lead".formatted(own.name()));
        }
        if (view.reports().stream()
                        .filter(report -> own.members().contains(report.who())
                                && !report.members().isEmpty())
                        .count()
                >= View.majorityOf(view.voters())) {
            throw new UserError("a majority of the members runs, and will elect a leader; see flexcache replica list");
        }
        Comparator<Point> order = Comparator.comparingLong(Point::term).thenComparingLong(Point::index);
        for (Report other : view.reports()) {
            if (own.members().contains(other.who())
                    && order.compare(other.progress().last(), own.progress().last()) > 0) {
                throw new UserError(
                        "replica %s has later changes than this one; force that one".formatted(other.name()));
            }
        }
        return "Replica %s has the log up to entry %d of term %d. %s"
                .formatted(
                        own.name(),
                        own.progress().last().index(),
                        own.progress().last().term(),
                        AFTERMATH);
    }
}
