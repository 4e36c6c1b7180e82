package io.flexcache.origin.snapshot;

import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.SnapshotSchedule;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.store.snapshot.Catalog;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Takes one snapshot in each period of each rule, and deletes that rule's oldest. Only the loop may call it. */
final class Schedule {
    private static final Logger LOG = Logger.getLogger(Schedule.class.getName());
    private static final Duration TICK = Duration.ofSeconds(1);
    private static final Duration RETRY = Duration.ofSeconds(30);

    private final Loop loop;
    private final Catalog catalog;
    private final Supplier<OriginSettings> settings;
    private final Snapshots snapshots;
    private boolean busy;
    private @Nullable String problem;

    Schedule(Loop loop, Catalog catalog, Supplier<OriginSettings> settings, Snapshots snapshots) {
        this.loop = loop;
        this.catalog = catalog;
        this.settings = settings;
        this.snapshots = snapshots;
        loop.every(TICK, this::tick);
    }

    /** Why the last attempt failed. */
    @Nullable
    String problem() {
        return rules().isEmpty() ? null : problem;
    }

    private List<SnapshotSchedule.Rule> rules() {
        return settings.get().snapshotSchedule().rules();
    }

    private void tick() {
        if (busy || snapshots.restores().isUnderWay()) {
            return;
        }
        long now = loop.now().getEpochSecond();
        for (SnapshotSchedule.Rule rule : rules()) {
            String owner = "schedule:" + rule.every();
            List<Snapshot> own = catalog.all().stream()
                    .filter(snapshot -> snapshot.owner().equals(owner))
                    .toList();
            own.stream()
                    .limit(Math.max(0, own.size() - rule.keep()))
                    .forEach(old -> Futures.detach(snapshots.delete(old.name(), owner)));
            String name = Snapshots.nameFor(
                    "every-" + rule.every(),
                    Instant.ofEpochSecond(now - now % rule.period().toSeconds()));
            if (!busy && catalog.named(name).isEmpty()) {
                take(name, owner);
            }
        }
    }

    private void take(String name, String owner) {
        busy = true;
        Futures.when(
                loop.submit(() -> snapshots.create(name, owner)),
                _ -> {
                    problem = null;
                    busy = false;
                },
                thrown -> {
                    problem = thrown.getMessage();
                    LOG.warning(problem);
                    loop.after(RETRY, () -> busy = false);
                });
    }
}
