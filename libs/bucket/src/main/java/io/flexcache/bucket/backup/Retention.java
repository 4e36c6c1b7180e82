package io.flexcache.bucket.backup;

import io.flexcache.admin.api.BackupInfo;
import io.flexcache.admin.api.SnapshotSchedule;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** What a schedule asks for. One backup serves every rule: each keeps the first of each of its last periods that have any. */
public record Retention(SnapshotSchedule schedule) {
    /** Zero without rules. */
    public Duration shortestPeriod() {
        return schedule.rules().stream()
                .map(SnapshotSchedule.Rule::period)
                .min(Comparator.naturalOrder())
                .orElse(Duration.ZERO);
    }

    /** Whether some rule's present period has no backup, given the time of the schedule's newest. */
    public boolean isDue(Instant newest, Instant now) {
        return schedule.rules().stream().anyMatch(rule -> periodOf(newest, rule) < periodOf(now, rule));
    }

    private static long periodOf(Instant time, SnapshotSchedule.Rule rule) {
        return Math.floorDiv(time.getEpochSecond(), rule.period().toSeconds());
    }

    /** Of the schedule's backups, oldest first, those to delete. The newest always stays. */
    public List<BackupInfo> surplus(List<BackupInfo> backups) {
        Set<BackupInfo> kept =
                new HashSet<>(backups.reversed().stream().limit(1).toList());
        for (SnapshotSchedule.Rule rule : schedule.rules()) {
            NavigableMap<Long, BackupInfo> firsts = new TreeMap<>();
            backups.forEach(backup -> firsts.putIfAbsent(periodOf(backup.created(), rule), backup));
            firsts.descendingMap().values().stream().limit(rule.keep()).forEach(kept::add);
        }
        return backups.stream()
                .filter(backup -> !kept.contains(backup) && !schedule.rules().isEmpty())
                .toList();
    }
}
