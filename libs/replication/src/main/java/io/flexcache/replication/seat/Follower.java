package io.flexcache.replication.seat;

import io.flexcache.replication.group.Lag;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Standing;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.repair.Mender;
import io.flexcache.replication.repair.Pace;
import io.flexcache.replication.talk.Dialer;
import io.flexcache.replication.talk.Member;
import io.flexcache.replication.talk.Topic;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.loop.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.logging.Logger;

/** Keeps a replica in its group while another leads: it joins, sees when it has fallen off the log, and checks its segments. */
public final class Follower {
    private static final Logger LOG = Logger.getLogger(Follower.class.getName());
    /** A leader cannot continue a log whose last common entry it has dropped, and does not say so. */
    private static final Duration STUCK = Duration.ofMinutes(1);

    private static final Duration JOIN_PATIENCE = Duration.ofSeconds(70);
    private static final Duration JOIN_PAUSE = Duration.ofMillis(600);
    private static final Duration FIRST_CHECK = Duration.ofSeconds(10);
    private static final Duration CHECK_PERIOD = Duration.ofDays(1);
    private static final Duration CHECK_RETRY = Duration.ofMinutes(10);
    private static final long CHECK_BYTES_PER_SECOND = 16 << 20;

    private final Self self;
    private final Engine engine;
    private final Dialer dialer;
    private final Lag lag = new Lag(System::nanoTime);
    private CompletableFuture<Void> joining = Futures.done();
    private long lastApplied;
    private long movedAt = System.nanoTime();
    private volatile String refusal = "";

    public Follower(Self self, Engine engine, Dialer dialer) {
        this.self = self;
        this.engine = engine;
        this.dialer = dialer;
    }

    /** One thread calls it often, with the leader's latest report. */
    public void follow(Optional<Report> leader) throws IOException {
        long applied = engine.mirror().applied().index();
        if (leader.filter(report -> report.members().contains(self.member())).isEmpty()
                || applied != lastApplied
                || engine.applier().shortage().isPresent()) {
            lastApplied = applied;
            movedAt = System.nanoTime();
        }
        leader.filter(report -> report.state() == Report.State.LEADING)
                .ifPresent(report -> lag.leaderHas(report.progress().applied()));
        lag.applied(applied);
        if (leader.isPresent()) {
            keepPlace(leader.get());
        }
        if (System.nanoTime() - movedAt > STUCK.toNanos()) {
            throw self.cutOff("it has had nothing from the leader for a minute");
        }
    }

    /** Takes the report of the replica that Raft follows, which cannot serve while it needs this one for a majority. */
    public void requireReachOf(Report elected) {
        long last = engine.raft().last().index();
        if (engine.raft().isAlive() && last + 1 < elected.progress().first()) {
            throw self.leftBehind(last);
        }
    }

    private void keepPlace(Report leader) throws IOException {
        Optional<Member> listed = self.member().in(leader.members());
        if (listed.isPresent() && !listed.get().equals(self.member())) {
            throw self.cutOff("its address has changed from " + listed.get().address());
        }
        if (self.standing().phase() != Standing.Phase.JOINING) {
            // A report that is older than this replica's log may be from before it joined.
            if (listed.isEmpty()
                    && leader.progress().applied() > engine.raft().last().index()) {
                throw self.fence("it was removed from the group");
            }
        } else if (listed.isPresent() && engine.raft().committedMembers().contains(self.member())) {
            if (self.home().joined()) {
                LOG.info("This replica has joined the group");
            }
        } else if (listed.isEmpty() && joining.isDone()) {
            joining = CompletableFuture.runAsync(() -> join(leader), Thread::startVirtualThread);
        }
    }

    private void join(Report leader) {
        try {
            var _ = dialer.ask(leader.who().address(), Topic.JOIN, self.member().encode(new Encoder()), JOIN_PATIENCE);
            refusal = "";
        } catch (IOException e) {
            refusal = String.valueOf(e.getMessage());
        }
        // The leader's next report is to come first.
        Monitors.pause(JOIN_PAUSE);
    }

    /** Compares the segments with the leader's and reads the index, soon and then daily, while another replica leads. */
    public void startChecking(Mender mender, Supplier<Optional<Report>> leader) {
        Thread.ofPlatform().daemon().name("replica-check").start(() -> {
            for (Duration pause = FIRST_CHECK; ; ) {
                Monitors.pause(pause);
                Optional<Report> source = leader.get().filter(_ -> !lag.isLagging());
                pause = source.isEmpty() ? FIRST_CHECK : check(mender, source.get()) ? CHECK_PERIOD : CHECK_RETRY;
            }
        });
    }

    private boolean check(Mender mender, Report leader) {
        try {
            long place = 0;
            do {
                place = engine.mirror().index().scrub(place);
            } while (place != 0);
            int differing = mender.compareWith(leader.who().address(), new Pace(() -> CHECK_BYTES_PER_SECOND));
            if (differing > 0) {
                LOG.severe("%d segments differ from the leader's, which has damage that no replica can mend"
                        .formatted(differing));
            }
            return true;
        } catch (IOException e) {
            LOG.info("The comparison with the leader's segments is put off: " + e.getMessage());
            return false;
        }
    }

    public Lag lag() {
        return lag;
    }

    /** Why the leader has not let it join, or nothing. */
    public String refusal() {
        return refusal;
    }
}
