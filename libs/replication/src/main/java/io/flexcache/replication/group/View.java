package io.flexcache.replication.group;

import io.flexcache.replication.talk.Member;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A group as one replica sees it at one moment. */
public record View(Report own, List<Survey.Other> others) {
    /** This replica's first. */
    public List<Report> reports() {
        return Stream.concat(Stream.of(own), others.stream().flatMap(other -> other.report().stream()))
                .toList();
    }

    public Optional<Report> leader() {
        return leaderAmong(reports().stream(), own.lineage());
    }

    static Optional<Report> leaderAmong(Stream<Report> reports, Lineage lineage) {
        return reports.filter(report -> report.leads()
                        && (lineage.equals(Lineage.NONE) || report.lineage().equals(lineage)))
                .max(Comparator.comparingLong(report -> report.progress().term()));
    }

    public List<Member> members() {
        return leader().orElse(own).members();
    }

    /** The members that can be counted on. */
    public List<Report> inStep() {
        return reports().stream().filter(report -> report.isInStep(members())).toList();
    }

    /** How many more may fail. A member's old and new disk, while one replaces the other, count once. */
    public int spare() {
        return inStep().size() - majorityOf(voters());
    }

    public int voters() {
        return (int) members().stream().map(Member::name).distinct().count();
    }

    public static int majorityOf(int voters) {
        return voters / 2 + 1;
    }
}
