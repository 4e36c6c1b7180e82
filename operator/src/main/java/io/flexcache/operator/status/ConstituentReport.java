package io.flexcache.operator.status;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.crds.ConstituentState;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.Finding.Tone;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One constituent's part in its resource's status, and how the parts add up.
 *
 * @param notReady why it does not serve; null if it does
 * @param leaving whether the spec no longer has it
 * @param cacheId null until it has answered once
 * @param cache null while it does not answer
 */
public record ConstituentReport(
        Node node,
        @Nullable Obstacle notReady,
        boolean leaving,
        @Nullable String cacheId,
        @Nullable CacheStatus cache,
        List<Finding> findings) {
    private static final String ALL_READY = "ConstituentsReady";

    /** Of each condition, the worst that any constituent reports. One that is silent, stopping or leaving counts only for a warning. */
    public static List<Finding> findings(List<ConstituentReport> all) {
        var byType = new LinkedHashMap<String, Finding>();
        all.stream()
                .sorted(Comparator.comparing((ConstituentReport each) -> each.cache == null)
                        .thenComparing(each -> !each.isServing()))
                .forEach(each -> each.findings.forEach(finding -> byType.merge(
                        finding.type(),
                        finding.tone() == Tone.WARNING ? each.named(finding) : finding,
                        (first, next) -> each.outweighs(next, first) ? next : first)));
        var findings = new ArrayList<>(byType.values());
        findings.add(all.stream()
                .filter(each -> !each.leaving)
                .flatMap(each ->
                        Stream.ofNullable(each.notReady).map(why -> each.named(Finding.failing(ALL_READY, why))))
                .min(Comparator.comparing(Finding::tone))
                .orElse(Finding.of(ALL_READY, true, "AllServing", "Every constituent serves.", Tone.ROUTINE)));
        return findings;
    }

    private boolean isServing() {
        return !leaving && notReady == null;
    }

    private boolean outweighs(Finding mine, Finding other) {
        return other.tone() != Tone.WARNING
                && (mine.tone() == Tone.WARNING
                        || (isServing() && other.holds() && mine.status().equals("False")));
    }

    private Finding named(Finding finding) {
        return new Finding(
                finding.type(),
                finding.status(),
                finding.reason(),
                node.podName() + ": " + finding.message(),
                finding.tone());
    }

    /** A sum that lacks a part would look safer than it is, so it is then unknown. */
    public static ObjectNode figures(List<ConstituentReport> all) {
        List<CacheStatus> caches =
                all.stream().flatMap(each -> Stream.ofNullable(each.cache)).toList();
        boolean whole = !caches.isEmpty() && all.stream().allMatch(each -> each.cache != null || each.cacheId == null);
        ObjectNode figures = whole ? CacheReport.figures(caches) : CacheReport.unknownFigures();
        List<String> modes = all.stream()
                .filter(each -> each.isServing() && each.cache != null)
                .map(ConstituentReport::mode)
                .distinct()
                .toList();
        return figures.put("mode", modes.isEmpty() ? "Unknown" : modes.size() == 1 ? modes.getFirst() : "Mixed")
                .set(
                        "constituents",
                        AdminJson.MAPPER.valueToTree(
                                all.stream().map(ConstituentReport::state).toList()));
    }

    private String mode() {
        return cache == null ? "Unknown" : CacheReport.mode(cache);
    }

    private ConstituentState state() {
        return new ConstituentState(
                node.constituent(),
                node.podName(),
                notReady != null ? notReady.reason() : leaving ? "Leaving" : "Serving",
                cacheId,
                mode(),
                cache == null ? null : cache.dirtyBytes(),
                cache == null ? null : cache.cachedBytes());
    }
}
