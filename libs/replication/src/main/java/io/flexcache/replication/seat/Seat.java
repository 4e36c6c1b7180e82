package io.flexcache.replication.seat;

import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Survey;
import io.flexcache.replication.group.View;
import io.flexcache.replication.lead.Silence;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.raft.LogFiles;
import io.flexcache.replication.raft.Raft;
import io.flexcache.replication.repair.Lender;
import io.flexcache.replication.repair.Mender;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Dialer;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A replica with a running Raft server. It follows until it is elected, and then leads until its process ends. Any thread may call it. */
public final class Seat {
    private static final Logger LOG = Logger.getLogger(Seat.class.getName());
    private static final Duration TICK = Duration.ofMillis(50);
    private static final Duration UPKEEP = Duration.ofMillis(200);

    private static final int TICKS_PER_TRIM = 2;

    private final Self self;
    private final Engine engine;
    private final Survey survey;
    private final Supplier<View> view;
    private final Mender mender;
    private final Follower follower;
    private final Silence silence = new Silence(System::nanoTime);
    private volatile @Nullable Leader leader;
    private volatile long logBytes;

    public Seat(Self self, Engine engine, Survey survey, Supplier<View> view, Dialer dialer) {
        this.self = self;
        this.engine = engine;
        this.survey = survey;
        this.view = view;
        mender = new Mender(engine.mirror(), dialer);
        follower = new Follower(self, engine, dialer);
    }

    /** Returns once this replica leads, and holds the lease. */
    public Leader awaitLead(Desk desk) throws IOException {
        Lender.serve(desk, engine.mirror(), engine.raft().files());
        follower.startChecking(mender, this::otherLeader);
        Thread.ofPlatform().daemon().name("replica-upkeep").start(this::keepUp);
        Raft raft = engine.raft();
        while (true) {
            Point last = raft.last();
            if (!raft.isElected()) {
                silence.note(last);
            }
            OptionalLong term = raft.leadingTerm();
            if (term.isPresent()
                    && engine.mirror().awaitApplied(raft.last().index(), TICK)
                    && outwait(term.getAsLong())) {
                var _ = self.home().joined();
                var elected = new Leader(self, engine, term.getAsLong(), view, mender);
                leader = elected;
                elected.start(desk);
                LOG.info("This replica leads, in term " + term.getAsLong());
                return elected;
            }
            Monitors.pause(TICK);
        }
    }

    /** Waits until no earlier leader can be serving, and says whether the term is still this replica's. */
    private boolean outwait(long term) {
        Raft raft = engine.raft();
        if (!engine.mirror().isReleased() && raft.members().size() > 1) {
            Monitors.pause(silence.leftBefore(term, raft::termOf));
        }
        return raft.leadingTerm().equals(OptionalLong.of(term));
    }

    private Optional<Report> otherLeader() {
        return engine.raft().isElected()
                ? Optional.empty()
                : survey.leaderOf(self.home().lineage());
    }

    private Optional<Report> followed() {
        return engine.raft()
                .leader()
                .flatMap(member -> survey.reports().stream()
                        .filter(report -> report.who().equals(member))
                        .findAny());
    }

    private void keepUp() {
        try {
            for (long tick = 0; ; tick++) {
                self.heed(survey);
                leader().ifPresent(Leader::watch);
                if (!engine.raft().isAlive()) {
                    if (self.exit().isStopping()) {
                        return;
                    }
                    throw self.exit().restart("its Raft server has closed");
                }
                follower.follow(otherLeader());
                otherLeader().or(this::followed).ifPresent(follower::requireReachOf);
                if (tick % TICKS_PER_TRIM == 0) {
                    trimLog();
                }

                Monitors.pause(UPKEEP);
            }
        } catch (IOException | RuntimeException e) {
            LOG.log(Level.FINE, "Upkeep failed", e);
            throw self.exit().restart(e.toString());
        }
    }

    /** Half of the log's budget is kept in any case, and the rest while a replica that answers still needs it. */
    private void trimLog() throws IOException {
        View now = view.get();
        LogFiles.Sizes files = engine.raft().files().measure();
        long budget = LogFiles.budget(now.leader().orElse(now.own()).limits().sizeBytes());
        long surplus = files.surplusUpTo(budget / 2);
        long needed = now.reports().stream()
                .filter(report -> report.lineage().equals(now.own().lineage())
                        && report.progress().applied()
                                >= Math.max(0, engine.raft().firstIndex() - 1))
                .mapToLong(report -> report.progress().applied())
                .reduce(Long.MAX_VALUE, Math::min);
        leader().ifPresent(own -> own.holdBack(needed <= surplus));
        engine.raft().trim(Math.max(Math.min(surplus, needed - 1), files.surplusUpTo(budget)));
        logBytes = files.bytes();
        Optional<String> shortage = engine.applier().shortage();
        // It would hold up the others as their leader, or fill its disk with the log as their follower.
        if (shortage.isPresent() && now.voters() > 1 && (engine.raft().isElected() || logBytes > 2 * budget)) {
            throw self.cutOff("its disk takes no writes: " + shortage.get());
        }
    }

    public Optional<Leader> leader() {
        return Optional.ofNullable(leader);
    }

    public Engine engine() {
        return engine;
    }

    public Follower follower() {
        return follower;
    }

    public long mended() {
        return mender.mended();
    }

    /** What the Raft log takes on the disk. */
    public long logBytes() {
        return logBytes;
    }

    public Report.Progress progress() {
        Raft raft = engine.raft();
        return new Report.Progress(
                raft.term(),
                raft.firstIndex(),
                raft.last(),
                engine.mirror().applied().index(),
                raft.isElected() ? 0 : follower.lag().behind().toSeconds());
    }
}
