package io.flexcache.cache.admin;

import io.flexcache.admin.api.CacheAdmin;
import io.flexcache.admin.api.CacheSettings;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.api.PrepopulateAdmin;
import io.flexcache.admin.api.SalvagedFile;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.cache.salvage.Salvage;
import io.flexcache.peering.Traffic;
import io.flexcache.volume.loop.Loop;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Carries out an administrator's requests on the cache's loop. Any thread may call it. */
public final class CacheAdministration implements CacheAdmin {

    private final Loop loop;
    private final Traffic traffic;
    private final CacheMode mode;
    private final CacheReport report;
    private final Flushing flushing;
    private final Leaving leaving;
    private final Function<Path, Salvage> salvageInto;
    private final PrepopulateAdmin prepopulations;

    public CacheAdministration(
            Loop loop,
            Traffic traffic,
            CacheMode mode,
            CacheReport report,
            Flushing flushing,
            Leaving leaving,
            Function<Path, Salvage> salvageInto,
            PrepopulateAdmin prepopulations) {
        this.loop = loop;
        this.traffic = traffic;
        this.mode = mode;
        this.report = report;
        this.flushing = flushing;
        this.leaving = leaving;
        this.salvageInto = salvageInto;
        this.prepopulations = prepopulations;
    }

    @Override
    public CompletableFuture<CacheStatus> status() {
        return loop.call(() -> report.status(traffic));
    }

    @Override
    public void apply(CacheSettings settings) {
        loop.execute(() -> mode.apply(settings));
    }

    @Override
    public CompletableFuture<Void> flush() {
        return loop.submit(flushing::flush);
    }

    @Override
    public CompletableFuture<Void> leave() {
        return loop.submit(leaving::leave);
    }

    @Override
    public CompletableFuture<List<SalvagedFile>> salvage(String folder) {
        return CompletableFuture.supplyAsync(
                () -> salvageInto.apply(Path.of(folder)).run(),
                task -> Thread.ofVirtual().start(task));
    }

    @Override
    public PrepopulateAdmin prepopulations() {
        return prepopulations;
    }
}
