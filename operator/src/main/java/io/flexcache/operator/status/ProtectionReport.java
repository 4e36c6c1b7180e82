package io.flexcache.operator.status;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.BackupStatus;
import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.TierStatus;
import io.flexcache.admin.text.Sizes;
import io.flexcache.crds.OriginSpec;
import io.flexcache.crds.ProtectionState;
import io.flexcache.operator.status.Finding.Tone;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What an origin's backups, cold data and mirroring mean for its resource. */
public final class ProtectionReport {
    public static final String MIRRORING = "Mirroring";

    private static final String BACKED_UP = "BackedUp";
    private static final String TIERING = "ColdDataAvailable";

    private ProtectionReport() {}

    public static List<Finding> unknown(OriginSpec spec) {
        return Stream.of(
                        Optional.of(BACKED_UP)
                                .filter(_ -> !spec.backupSchedule().isEmpty()),
                        Optional.of(TIERING).filter(_ -> spec.tiering() != null),
                        Optional.of(MIRRORING).filter(_ -> spec.mirror() != null))
                .flatMap(Optional::stream)
                .map(Finding::unknown)
                .toList();
    }

    public static List<Finding> findings(OriginStatus origin) {
        return Stream.of(
                        Optional.ofNullable(origin.backups())
                                .filter(backups -> backups.periodSeconds() > 0)
                                .map(ProtectionReport::finding),
                        Optional.ofNullable(origin.tier()).map(ProtectionReport::finding),
                        Optional.ofNullable(origin.mirror()).map(ProtectionReport::finding))
                .flatMap(Optional::stream)
                .toList();
    }

    private static Finding finding(BackupStatus backups) {
        String last = backups.last() == null
                ? "There is no good backup yet."
                : "The last good backup is %s.".formatted(backups.last());
        if (backups.problem() != null) {
            return Finding.of(BACKED_UP, false, "BackupFailed", backups.problem() + " " + last, Tone.WARNING);
        }
        if (backups.isOverdue()) {
            return Finding.of(
                    BACKED_UP, false, "BackupOverdue", "The schedule has missed a period. " + last, Tone.WARNING);
        }
        return backups.last() == null
                ? Finding.of(BACKED_UP, false, "FirstBackup", last, Tone.ROUTINE)
                : Finding.of(BACKED_UP, true, "OnSchedule", last, Tone.NEWS);
    }

    private static Finding finding(TierStatus tier) {
        return tier.problem() == null
                ? Finding.of(TIERING, true, "BucketWorks", "Cold data can be moved and read.", Tone.ROUTINE)
                : Finding.of(TIERING, false, "BucketProblem", tier.problem(), Tone.WARNING);
    }

    /** An origin that is followed is mirroring while all its mirrors are connected. */
    private static Finding finding(MirrorStatus mirror) {
        List<String> away = mirror.followers().stream()
                .filter(each -> !each.connected())
                .map(MirrorStatus.Follower::name)
                .toList();
        if (mirror.state().equals(MirrorStatus.PRIMARY) && !away.isEmpty()) {
            return Finding.of(
                    MIRRORING,
                    false,
                    "MirrorAway",
                    "The origin keeps what it overwrites until these return, or are removed: "
                            + String.join(", ", away),
                    Tone.WARNING);
        }
        if (mirror.state().equals(MirrorStatus.FOLLOWING) && mirror.refusedAt() != null) {
            return Finding.of(MIRRORING, true, "PromotionRefused", mirror.message(), Tone.WARNING);
        }
        boolean holds = mirror.state().equals(MirrorStatus.FOLLOWING)
                || (mirror.state().equals(MirrorStatus.PRIMARY)
                        && !mirror.followers().isEmpty());
        boolean bad = Set.of(MirrorStatus.DISCONNECTED, MirrorStatus.FENCED).contains(mirror.state());
        return Finding.of(MIRRORING, holds, mirror.state(), mirror.message(), bad ? Tone.WARNING : Tone.NEWS);
    }

    /** A part that the origin does not use is null. */
    public static ObjectNode figures(OriginStatus origin) {
        ObjectNode figures = JsonNodeFactory.instance.objectNode();
        figures.put("savedBytes", origin.sharedBytes() > 0 ? Long.valueOf(origin.sharedBytes()) : null);
        put(
                figures,
                "backups",
                Optional.ofNullable(origin.backups())
                        .filter(backups -> backups.last() != null || backups.work() != null)
                        .map(backups -> new ProtectionState.Backups(
                                backups.last(),
                                backups.lastTaken() == null
                                        ? null
                                        : backups.lastTaken()
                                                .truncatedTo(ChronoUnit.SECONDS)
                                                .toString(),
                                backups.work() == null
                                        ? null
                                        : "%s: %s of %s"
                                                .formatted(
                                                        backups.work(),
                                                        Sizes.format(backups.doneBytes()),
                                                        Sizes.format(backups.totalBytes())))));
        put(
                figures,
                "tiering",
                Optional.ofNullable(origin.tier())
                        .map(tier ->
                                new ProtectionState.Tiering(tier.coldBytes(), tier.diskUsedBytes(), tier.sources())));
        put(
                figures,
                "mirror",
                Optional.ofNullable(origin.mirror())
                        .map(mirror -> new ProtectionState.Mirror(
                                mirror.state(),
                                mirror.asOf() == null ? null : Long.valueOf(Math.round(mirror.lagSeconds())),
                                mirror.followers().stream()
                                        .map(MirrorStatus.Follower::name)
                                        .sorted()
                                        .toList())));
        return figures;
    }

    private static void put(ObjectNode figures, String name, Optional<?> part) {
        figures.set(
                name,
                part.map(found ->
                                AdminJson.MAPPER.<ObjectNode>valueToTree(found).removeNulls())
                        .orElse(null));
    }
}
