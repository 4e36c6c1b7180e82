package io.flexcache.operator.status;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.text.Sizes;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.status.Finding.Tone;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** What a cache's own status means for its resource. */
public final class CacheReport {
    private static final String CONNECTED = "Connected";
    private static final String WRITEBACK = "WritebackActive";
    private static final String STALE = "ServingStale";
    private static final String SET_ASIDE = "FilesSetAside";

    private CacheReport() {}

    public static List<Finding> unknown() {
        return Stream.of("Healthy", CONNECTED, WRITEBACK, STALE, SET_ASIDE)
                .map(Finding::unknown)
                .toList();
    }

    public static List<Finding> findings(Node node, CacheStatus cache) {
        CacheStatus.Reason connection = cache.connection();
        CacheStatus.Reason writeback = cache.writeback();
        boolean heldBack = Set.of("Refused", "OriginTooOld", "OriginLowOnSpace").contains(writeback.code());
        return List.of(
                Finding.health(cache.problem()),
                Finding.of(
                        CONNECTED,
                        cache.connected(),
                        connection.code(),
                        connection.message(),
                        cache.connected() || connection.code().equals("Left") ? Tone.NEWS : Tone.WARNING),
                Finding.of(
                        WRITEBACK,
                        cache.writebackActive(),
                        writeback.code(),
                        writeback.message(),
                        heldBack ? Tone.WARNING : Tone.NEWS),
                cache.servingStale()
                        ? Finding.of(
                                STALE,
                                true,
                                "CutOff",
                                "The cache is cut off and serves what it has, which may be old. Restore the link, or set whenDisconnected to Wait.",
                                Tone.WARNING)
                        : Finding.of(STALE, false, "Current", "What the cache serves is current.", Tone.ROUTINE),
                cache.setAsideFiles() > 0
                        ? Finding.of(
                                SET_ASIDE,
                                true,
                                "Revoked",
                                "A revoke left %d files aside. Recover them with: kubectl flexcache salvage %s -n %s"
                                        .formatted(cache.setAsideFiles(), node.name(), node.namespace()),
                                Tone.WARNING)
                        : Finding.of(SET_ASIDE, false, "NothingSetAside", "No file waits for salvage.", Tone.ROUTINE));
    }

    /** The status's figures; those that are not known are null. */
    public static ObjectNode figures(CacheStatus cache) {
        return figures(List.of(cache)).put("cacheId", cache.id()).put("mode", mode(cache));
    }

    static String mode(CacheStatus cache) {
        return cache.writebackActive()
                ? "WriteBack"
                : cache.writeback().code().equals("Draining") ? "Draining" : "WriteAround";
    }

    /** Of several together: sums, and the longest times. */
    static ObjectNode figures(List<CacheStatus> caches) {
        long hits = sum(caches, CacheStatus::hits);
        long requests = hits + sum(caches, CacheStatus::misses);
        long dirty = sum(caches, CacheStatus::dirtyBytes);
        long saved = sum(caches, CacheStatus::sharedBytes);
        long cached = sum(caches, CacheStatus::cachedBytes);
        return JsonNodeFactory.instance
                .objectNode()
                .put("dirtyBytes", dirty)
                .put("dirty", Sizes.format(dirty))
                .put(
                        "oldestDirtySeconds",
                        caches.stream()
                                .mapToLong(CacheStatus::oldestDirtySeconds)
                                .max()
                                .orElse(0))
                .put("savedBytes", saved > 0 ? Long.valueOf(saved) : null)
                .put("cachedBytes", cached)
                .put("cached", Sizes.format(cached))
                .put("hitPercent", requests == 0 ? null : Long.valueOf(100 * hits / requests))
                .put(
                        "roundTripMillis",
                        caches.stream()
                                .filter(cache -> cache.connected() && cache.roundTripMillis() > 0)
                                .map(cache -> Math.max(1, Math.round(cache.roundTripMillis())))
                                .max(Long::compare)
                                .orElse(null))
                .put("writeDelegations", sum(caches, CacheStatus::writeDelegations));
    }

    private static long sum(List<CacheStatus> caches, ToLongFunction<CacheStatus> figure) {
        return caches.stream().mapToLong(figure).sum();
    }

    /** What a node last said may be far from the truth: it goes on taking writes until the moment that it falls silent. */
    public static ObjectNode unknownFigures() {
        ObjectNode figures = JsonNodeFactory.instance
                .objectNode()
                .put("mode", "Unknown")
                .put("dirty", Finding.UNKNOWN_FIGURE)
                .put("cached", Finding.UNKNOWN_FIGURE);
        Stream.of(
                        "dirtyBytes",
                        "oldestDirtySeconds",
                        "cachedBytes",
                        "hitPercent",
                        "roundTripMillis",
                        "writeDelegations")
                .forEach(figures::putNull);
        return figures;
    }
}
