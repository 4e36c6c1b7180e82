package io.flexcache.replication;

import io.flexcache.replication.group.Founding;
import io.flexcache.replication.group.Home;
import io.flexcache.replication.group.Lineage;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Roster;
import io.flexcache.replication.group.Standing;
import io.flexcache.replication.group.Survey;
import io.flexcache.replication.lead.Lease;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.seat.Self;
import io.flexcache.replication.talk.Dialer;
import io.flexcache.replication.talk.Pipe;
import io.flexcache.store.folder.DataFolder;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A replica before it has a Raft server: it founds a group, is rebuilt from one, or stays fenced. One thread runs it, and any may ask how it is. */
final class Lobby {
    private static final Logger LOG = Logger.getLogger(Lobby.class.getName());
    private static final Duration POLL = Duration.ofMillis(100);
    /** Longer than an election. */
    private static final Duration SUSPECT_PATIENCE = Duration.ofSeconds(10);

    private static final int MAX_LOGGED = 100;

    private final Self self;
    private final Home home;
    private final Survey survey;
    private final Dialer dialer;
    private final Supplier<Roster> roster;
    private final Supplier<DataFolder> folder;
    private final Set<String> logged = new HashSet<>();
    private volatile String waitingFor = "";
    private volatile @Nullable Rebuilding rebuilding;

    Lobby(Self self, Survey survey, Dialer dialer, Supplier<Roster> roster, Supplier<DataFolder> folder) {
        this.self = self;
        this.survey = survey;
        this.dialer = dialer;
        this.roster = roster;
        this.folder = folder;
        home = self.home();
    }

    /** Returns when the folder is whole, and has a group. */
    void pass() throws IOException {
        if (home.standing().isEmpty()) {
            enter();
        }
        self.heed(survey);
        switch (self.standing().phase()) {
            case REBUILDING, BEHIND -> rebuild();
            case SUSPECT -> {
                waitFor("a leader to be rebuilt from, since " + self.standing().why());
                Optional<Report> leader = awaitLeaderThatSparesIt();
                if (leader.isPresent()) {
                    if (self.member().in(leader.get().members()).isEmpty()) {
                        throw self.fence("it was removed from the group");
                    }
                    home.keep(Standing.fresh(
                            Standing.Phase.REBUILDING,
                            home.lineage(),
                            self.name(),
                            self.standing().trustedBelow()));
                    rebuild();
                }
            }
            case FORCED -> {
                Solo.absorb(home, folder);
                Solo.found(home);
            }
            case ALONE -> {
                // A new volume's identity must exist before anyone copies it.
                folder.get().close();
                Solo.found(home);
            }
            case FENCED -> {
                LOG.severe("This replica is fenced: %s. Empty its data folder to have it join again."
                        .formatted(self.standing().why()));
                Monitors.pause(Pipe.FOR_GOOD);
            }
            case JOINING, MEMBER -> {}
        }
        waitingFor = "";
    }

    private void enter() throws IOException {
        boolean holdsVolume = DataFolder.exists(home.data());
        if (holdsVolume) {
            // Another role's folder, or a wrong key, is refused before anything is written.
            folder.get().close();
        }
        for (survey.refresh(); home.standing().isEmpty(); Monitors.pause(POLL)) {
            Optional<Report> leader = survey.leaderOf(Lineage.NONE);
            Optional<String> obstacle = Founding.obstacle(self.name(), holdsVolume, roster.get(), survey.others());
            if (leader.isPresent() && !holdsVolume) {
                home.keep(Standing.fresh(Standing.Phase.REBUILDING, leader.get().lineage(), self.name(), 0));
            } else if (obstacle.isEmpty()) {
                home.keep(Standing.fresh(Standing.Phase.ALONE, Lineage.NONE, self.name(), 0));
            } else {
                waitFor("a leader: " + obstacle.get());
            }
        }
    }

    private void waitFor(String what) {
        waitingFor = what;
        if (logged.size() < MAX_LOGGED && logged.add(what)) {
            LOG.info("This replica waits for " + what);
        }
    }

    /** A lease that outlasts any which this replica has helped to renew shows a majority without its vote. */
    private Optional<Report> awaitLeaderThatSparesIt() {
        Monitors.pause(Lease.OUTLASTED);
        survey.refresh();
        for (long end = System.nanoTime() + SUSPECT_PATIENCE.toNanos();
                end - System.nanoTime() > 0;
                Monitors.pause(POLL)) {
            self.heed(survey);
            Optional<Report> leader = survey.leaderOf(home.lineage());
            if (leader.isPresent()) {
                return leader;
            }
        }
        return Optional.empty();
    }

    private void rebuild() throws IOException {
        var copy = new Rebuilding(self, survey, dialer);
        rebuilding = copy;
        copy.run();
    }

    Report.State state() {
        return home.standing()
                .map(standing -> switch (standing.phase()) {
                    case REBUILDING, BEHIND -> Report.State.REBUILDING;
                    case JOINING -> Report.State.JOINING;
                    case FENCED -> Report.State.FENCED;
                    case MEMBER, SUSPECT, FORCED, ALONE -> Report.State.WAITING;
                })
                .orElseGet(() -> DataFolder.exists(home.data()) ? Report.State.PLAIN : Report.State.EMPTY);
    }

    String detail() {
        Rebuilding copy = rebuilding;
        if (state() == Report.State.FENCED) {
            return self.standing().why();
        }
        return copy != null ? copy.detail() : waitingFor.isEmpty() ? "it is starting" : "it waits for " + waitingFor;
    }

    Report.Progress progress() {
        Rebuilding copy = rebuilding;
        return copy == null ? Report.Progress.NONE : copy.progress();
    }
}
