package io.flexcache.replication;

import io.flexcache.replication.group.Home;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Standing;
import io.flexcache.replication.group.Survey;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.repair.Pace;
import io.flexcache.replication.repair.Rebuild;
import io.flexcache.replication.seat.Self;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Dialer;
import io.flexcache.replication.talk.Topic;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.Optional;
import java.util.logging.Logger;

/** Copies a replica's files from another's, until that has worked. One thread runs it, and any may ask how far it is. */
final class Rebuilding {
    private static final Logger LOG = Logger.getLogger(Rebuilding.class.getName());
    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration RETRY = Duration.ofSeconds(2);

    private final Self self;
    private final Survey survey;
    private final Dialer dialer;
    private final Standing standing;
    private final Rebuild copy;
    private volatile String problem = "";

    /** For a replica that is {@link Standing.Phase#REBUILDING} or {@link Standing.Phase#BEHIND}. */
    Rebuilding(Self self, Survey survey, Dialer dialer) {
        this.self = self;
        this.survey = survey;
        this.dialer = dialer;
        standing = self.standing();
        var pace = new Pace(() ->
                source().map(report -> report.limits().rebuildBytesPerSecond()).orElse(0L));
        copy = new Rebuild(self.home().data(), dialer, pace, standing.trustedBelow());
    }

    private boolean keepsVote() {
        return standing.phase() == Standing.Phase.BEHIND;
    }

    /** One that keeps its vote may be what a leader lacks, so any member will do that has all that it has ever acknowledged. */
    private Optional<Report> source() {
        return survey.leaderOf(standing.lineage())
                .or(() -> survey.reports().stream()
                        .filter(report -> keepsVote()
                                && report.lineage().equals(standing.lineage())
                                && report.members().contains(report.who())
                                && report.progress().applied() >= standing.floor())
                        .max(Comparator.comparingLong(
                                report -> report.progress().applied())));
    }

    void run() throws IOException {
        Home home = self.home();
        home.markIncomplete();
        if (!keepsVote()) {
            home.dropRaftLog();
        }
        for (; ; Monitors.pause(POLL)) {
            self.heed(survey);
            Optional<Report> source = source();
            problem = source.isEmpty() ? "it waits for a leader" : "";
            try {
                if (source.isPresent()) {
                    copyFrom(source.get());
                    return;
                }
            } catch (IOException e) {
                problem = "copying has failed: " + e.getMessage();
                LOG.warning("The rebuild goes on shortly; " + problem);
                Monitors.pause(RETRY);
            }
        }
    }

    private void copyFrom(Report source) throws IOException {
        LOG.info("This replica is being rebuilt from replica " + source.name());
        Point point = copy.from(source.who().address());
        var latest = new Decoder(dialer.ask(source.who().address(), Topic.LATEST, new Encoder(), Desk.PATIENCE));
        long wholeFrom = Point.decode(latest).index();
        if (point.index() < standing.floor()) {
            throw new IOException("replica %s is behind".formatted(source.name()));
        }
        if (keepsVote()) {
            self.home().logFiles().skipAhead(latest.array());
        }
        self.home().completeAt(point);
        self.home().keep(standing.from(wholeFrom).in(keepsVote() ? Standing.Phase.MEMBER : Standing.Phase.JOINING));
    }

    String detail() {
        return problem.isEmpty() ? copy.percent() + "% is copied" : problem;
    }

    /** From where it will need the log. */
    Report.Progress progress() {
        return new Report.Progress(0, -1, Point.NONE, copy.point().index(), 0);
    }
}
