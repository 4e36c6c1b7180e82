package io.flexcache.operator.status;

import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.text.Sizes;
import io.flexcache.crds.VolumeState;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.status.Finding.Tone;
import java.util.List;
import java.util.Set;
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
        boolean heldBack = Set.of("OriginTooOld", "OriginLowOnSpace").contains(writeback.code());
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

    public static VolumeState figures(CacheStatus cache) {
        long requests = cache.hits() + cache.misses();
        String mode = cache.writebackActive()
                ? "WriteBack"
                : cache.writeback().code().equals("Draining") ? "Draining" : "WriteAround";
        return new VolumeState(
                null,
                null,
                null,
                null,
                cache.id(),
                mode,
                cache.dirtyBytes(),
                Sizes.format(cache.dirtyBytes()),
                cache.oldestDirtySeconds(),
                cache.cachedBytes(),
                Sizes.format(cache.cachedBytes()),
                requests == 0 ? null : 100 * cache.hits() / requests,
                Math.round(cache.roundTripMillis()),
                cache.writeDelegations());
    }
}
