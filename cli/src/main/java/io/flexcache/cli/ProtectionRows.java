package io.flexcache.cli;

import io.flexcache.admin.api.BackupStatus;
import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.TierStatus;
import io.flexcache.admin.text.Durations;
import io.flexcache.admin.text.Sizes;
import io.flexcache.command.BackupReports;
import io.flexcache.command.Table;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;

/** The rows of an origin's status about its backups, its cold data and its mirrors. Those that it does not use have none. */
final class ProtectionRows {
    private ProtectionRows() {}

    static void add(Table table, OriginStatus origin) {
        if (origin.sharedBytes() > 0) {
            table.row("Saved", Sizes.format(origin.sharedBytes()) + " by deduplication and shared copies");
        }
        Optional.ofNullable(origin.backups()).ifPresent(backups -> add(table, backups));
        Optional.ofNullable(origin.tier()).ifPresent(tier -> add(table, tier));
        Optional.ofNullable(origin.mirror()).ifPresent(mirror -> add(table, mirror));
    }

    private static void add(Table table, BackupStatus backups) {
        if (backups.last() != null || backups.periodSeconds() > 0) {
            table.row(
                    "Last good backup",
                    backups.last() == null
                            ? "none"
                            : "%s, %s ago"
                                    .formatted(
                                            backups.last(),
                                            Durations.format(Duration.ofSeconds(backups.ageSeconds()))));
        }
        if (backups.work() != null) {
            table.row("Bucket", BackupReports.progress(backups.work(), backups.doneBytes(), backups.totalBytes()));
        }
        if (backups.problem() != null) {
            table.row("Warning", "the scheduled backup has failed. " + backups.problem());
        }
    }

    private static void add(Table table, TierStatus tier) {
        table.row(
                        "Cold",
                        Sizes.format(tier.coldBytes())
                                + (tier.sources().isEmpty() ? "" : ", read from " + String.join(", ", tier.sources())))
                .row("On disk", Sizes.format(tier.diskUsedBytes()) + " of " + Sizes.format(tier.diskTotalBytes()));
        if (tier.problem() != null) {
            table.row("Warning", "cold data waits. " + tier.problem());
        }
    }

    private static void add(Table table, MirrorStatus mirror) {
        table.row("Mirroring", mirror.state() + ": " + mirror.message());
        if (mirror.asOf() != null) {
            table.row("Lag", String.format(Locale.ROOT, "%.1f s", mirror.lagSeconds()));
        } else if (mirror.receivedBytes() > 0) {
            table.row("Copied", Sizes.format(mirror.receivedBytes()));
        }
        mirror.followers()
                .forEach(each -> table.row(
                        "Mirror",
                        "%s, id %s, %s"
                                .formatted(each.name(), each.id(), each.connected() ? "connected" : "not connected")));
    }
}
