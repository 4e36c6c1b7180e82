package io.flexcache.operator.status;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.text.Counts;
import io.flexcache.admin.text.Sizes;
import io.flexcache.crds.OriginState;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.status.Finding.Tone;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What an origin's own status means for its resource. */
public final class OriginReport {
    private static final String WAITING = "WaitingForCache";

    private OriginReport() {}

    public static List<Finding> unknown() {
        return Stream.of("Healthy", WAITING).map(Finding::unknown).toList();
    }

    public static List<Finding> findings(Node node, OriginStatus origin) {
        String holders = byName(origin)
                .filter(cache -> cache.blockedFiles() > 0)
                .map(cache -> "%s (%s)".formatted(cache.name(), Counts.of(cache.blockedFiles(), "file")))
                .collect(Collectors.joining(", "));
        return List.of(
                Finding.health(origin.problem()),
                holders.isEmpty()
                        ? Finding.of(
                                WAITING,
                                false,
                                "NobodyWaits",
                                "No client waits for a cache that is cut off.",
                                Tone.ROUTINE)
                        : Finding.of(
                                WAITING,
                                true,
                                "CacheUnreachable",
                                "Clients wait for files that a cut-off cache holds: %s. Bring it back, or see what a revoke would cost: kubectl flexcache delegations origin/%s -n %s"
                                        .formatted(holders, node.name(), node.namespace()),
                                Tone.WARNING));
    }

    public static ObjectNode figures(OriginStatus origin) {
        List<OriginState.Cache> caches = byName(origin)
                .map(cache -> new OriginState.Cache(
                        cache.id(), cache.name(), cache.connected(), cache.readDelegations(), cache.writeDelegations()))
                .toList();
        return JsonNodeFactory.instance
                .objectNode()
                .put("volumeId", origin.volumeId())
                .put("freeBytes", origin.freeBytes())
                .put("free", Sizes.format(origin.freeBytes()))
                .put(
                        "connectedCaches",
                        caches.stream().filter(OriginState.Cache::connected).count() + "/" + caches.size())
                .set("caches", AdminJson.MAPPER.valueToTree(caches));
    }

    public static ObjectNode unknownFigures() {
        ObjectNode figures = JsonNodeFactory.instance
                .objectNode()
                .put("free", Finding.UNKNOWN_FIGURE)
                .put("connectedCaches", Finding.UNKNOWN_FIGURE);
        Stream.of("freeBytes", "caches", "quotas", "snapshots", "snapshotBytes").forEach(figures::putNull);
        return figures;
    }

    private static Stream<OriginStatus.Cache> byName(OriginStatus origin) {
        return origin.caches().stream()
                .sorted(Comparator.comparing(OriginStatus.Cache::name).thenComparing(OriginStatus.Cache::id));
    }
}
