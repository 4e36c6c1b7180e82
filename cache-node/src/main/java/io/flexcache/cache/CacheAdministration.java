package io.flexcache.cache;

import io.flexcache.admin.api.CacheAdmin;
import io.flexcache.admin.api.CacheSettings;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.api.PrepopulateAdmin;
import io.flexcache.admin.api.SalvagedFile;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.salvage.Salvage;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Keys;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.NotYet;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Carries out an administrator's requests on the cache's loop. Any thread may call it. */
public final class CacheAdministration implements CacheAdmin {
    private static final byte[] LEAVING = Keys.of('x');

    private final Cache cache;
    private final Traffic traffic;

    public CacheAdministration(Cache cache, Traffic traffic) {
        this.cache = cache;
        this.traffic = traffic;
    }

    @Override
    public CompletableFuture<CacheStatus> status() {
        return cache.loop().call(() -> {
            Journal journal = cache.journal();
            CacheStatus.Reason writeback = writeback();
            long oldest = journal.changes().isEmpty()
                    ? 0
                    : cache.loop().nanos()
                            - journal.changes().firstEntry().getValue().madeAt();
            return new CacheStatus(
                    Long.toString(cache.id().value()),
                    cache.volume().volumeId().toString(),
                    cache.link().isConnected(),
                    connection(),
                    cache.settings().isWritebackEnabled(),
                    writeback.code().equals("Active"),
                    writeback,
                    journal.dataBytes(),
                    journal.changes().size(),
                    Duration.ofNanos(oldest).toSeconds(),
                    Math.max(0, cache.store().extentTable().liveBytes() - journal.dataBytes()),
                    cache.store().room().capacityBytes(),
                    cache.delegations().writes().size(),
                    cache.isServingStale() && !cache.link().lease().isValid(),
                    cache.setAside().count(),
                    cache.readAhead().hits(),
                    cache.readAhead().misses(),
                    cache.returns().recalls(),
                    cache.store().damageFound(),
                    cache.link().isConnected() ? cache.link().lease().roundTripNanos() / 1e6 : Double.NaN,
                    cache.link().messages(),
                    traffic.sent().get(),
                    traffic.received().get(),
                    cache.problem(),
                    cache.setAside().salvagedTo(),
                    cache.terms().areKnown() ? cache.terms().settings() : null);
        });
    }

    private CacheStatus.Reason connection() {
        if (cache.link().isConnected()) {
            return new CacheStatus.Reason("Connected", "Connected to the origin.");
        }
        if (isRemoved() && cache.store().tables().get(LEAVING) != null) {
            return new CacheStatus.Reason("Left", "This cache has left its origin.");
        }
        return new CacheStatus.Reason(
                cache.link().isRefused() ? "Refused" : "OriginUnreachable",
                cache.link().reason());
    }

    private boolean isRemoved() {
        return cache.link().isRefused() && cache.link().reason().endsWith(Protocol.REMOVED);
    }

    private CacheStatus.Reason writeback() {
        Optional<Boolean> known = cache.link().originKnows(Protocol.WRITEBACK);
        if (!cache.settings().isWritebackEnabled() || cache.isStopping()) {
            return cache.delegations().writes().isEmpty()
                    ? new CacheStatus.Reason("Disabled", "Writes go to the origin before they are acknowledged.")
                    : new CacheStatus.Reason(
                            "Draining",
                            "Write-back is off; %d bytes have yet to reach the origin."
                                    .formatted(cache.journal().dataBytes()));
        }
        if (cache.link().isRefused()) {
            return new CacheStatus.Reason("Refused", cache.link().reason());
        }
        if (known.isEmpty()) {
            return new CacheStatus.Reason("NotYetConnected", "Write-back starts once the origin has answered.");
        }
        if (!known.get()) {
            return new CacheStatus.Reason(
                    "OriginTooOld",
                    "The origin does not know write-back, so the cache writes around. Upgrade the origin.");
        }
        return cache.mayGetWriteDelegations()
                ? new CacheStatus.Reason("Active", "Writes are acknowledged from the cache's own disk.")
                : new CacheStatus.Reason(
                        "OriginLowOnSpace",
                        "The origin has under 20% free, or its disk has failed, so the cache writes around. Free or add space there.");
    }

    @Override
    public void apply(CacheSettings settings) {
        cache.loop().execute(() -> cache.apply(settings));
    }

    @Override
    public CompletableFuture<Void> flush() {
        return cache.loop().submit(() -> drain().thenRun(() -> requireNothingSetAside("The origin lacks data")));
    }

    private CompletableFuture<Void> drain() {
        List<Held> holding = new ArrayList<>(cache.delegations().writes());
        return Attempts.untilDone(cache.loop(), () -> {
            holding.removeIf(held -> !held.isWrite());
            requirePossible(holding.isEmpty());
            cache.link().requireAskable();
            cache.flusher().sendAll();
            holding.stream()
                    .filter(held -> !cache.returns().isLeaving(held))
                    .forEach(held -> cache.returns().giveBack(held, true));
            if (holding.stream().anyMatch(Held::isWrite)) {
                throw new NotYet(cache.loop().pause(Duration.ofMillis(20 + holding.size() / 100)));
            }
            return cache.link().confirm().thenCompose(heard -> heard ? Futures.done() : drain());
        });
    }

    private void requireNothingSetAside(String otherwise) {
        if (cache.setAside().count() > 0) {
            throw new UserError("%s: a revoke set %d files aside. Run \"flexcache salvage\" first."
                    .formatted(otherwise, cache.setAside().count()));
        }
    }

    private void requirePossible(boolean nothingHeld) {
        if (cache.link().isRefused()) {
            throw new UserError("Cannot flush. " + cache.link().reason());
        }
        if (!nothingHeld && cache.store().problem() != null) {
            throw new UserError("Cannot flush. " + cache.store().problem());
        }
    }

    @Override
    public CompletableFuture<Void> leave() {
        return cache.loop().submit(() -> {
            cache.store().tables().put(LEAVING, new byte[0]);
            return Attempts.untilDone(cache.loop(), () -> {
                requireNothingSetAside("Cannot leave");
                cache.apply(cache.settings().withoutWriteback());
                if (isRemoved() && cache.journal().changes().isEmpty()) {
                    return Futures.done();
                }
                requirePossible(cache.delegations().writes().isEmpty());
                if (cache.delegations().writes().isEmpty()) {
                    cache.link().tell(Wire.CacheMessage.newBuilder().setLeave(Wire.Leave.getDefaultInstance()));
                }
                throw new NotYet(cache.link().changed());
            });
        });
    }

    @Override
    public CompletableFuture<List<SalvagedFile>> salvage(String folder) {
        return CompletableFuture.supplyAsync(
                () -> new Salvage(cache, Path.of(folder)).run(),
                task -> Thread.ofVirtual().start(task));
    }

    @Override
    public PrepopulateAdmin prepopulations() {
        return cache.prepopulations();
    }
}
