package io.flexcache.bucket;

import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.SnapshotSchedule;
import io.flexcache.admin.api.TierStatus;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.bucket.backup.Writers;
import io.flexcache.bucket.s3.BucketAccess;
import io.flexcache.bucket.shipping.ColdObjects;
import io.flexcache.bucket.shipping.Connections;
import io.flexcache.bucket.shipping.Depot;
import io.flexcache.bucket.shipping.Shipper;
import io.flexcache.bucket.tier.ColdReads;
import io.flexcache.bucket.tier.Cooling;
import io.flexcache.bucket.tier.Emptying;
import io.flexcache.bucket.tier.Heat;
import io.flexcache.bucket.tier.Policy;
import io.flexcache.store.Store;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Makes the parts that use buckets for one origin, and runs their background work. Any thread may call it. */
public final class Buckets implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Buckets.class.getName());
    private static final Duration TICK = Duration.ofMillis(250);
    private static final Duration RETRY = Duration.ofSeconds(2);
    /** Cold segments that have died are looked for this often. */
    private static final Duration TIDYING = Duration.ofSeconds(15);
    /** A sweep lists the whole prefix, so it rests this many times as long as it took. */
    private static final int REST_FACTOR = 10;

    private static final Duration RENEWAL = Duration.ofMinutes(1);
    private static final Duration STOPPING = Duration.ofSeconds(2);

    private final Depot depot;
    private final Store store;
    private final Prefixes prefixes;
    private final Backups backups;
    private final ColdReads reads;
    private final Heat heat;
    private final Cooling cooling;
    private final Emptying emptying;
    private final CountDownLatch closed = new CountDownLatch(1);
    private final List<Thread> threads = new ArrayList<>();
    private volatile Optional<BucketAddress> own = Optional.empty();
    private volatile Policy policy = Policy.NONE;
    private volatile @Nullable String tierProblem;
    private volatile long tidiedAt = -1;
    private long nextTidying = System.nanoTime();
    private long nextRenewal = System.nanoTime();

    /** Cold data can be read from now on. The rest begins with the settings. */
    public Buckets(OpenNode node, Supplier<BucketAccess> access, Writers writers) {
        store = node.store();
        depot = new Depot(node.loop(), store);
        var cold = new ColdObjects(
                depot, new Connections(access), node.folder().keyFor(DataObjects.KEY_PURPOSE), () -> own);
        var shipper = new Shipper(depot, cold);
        prefixes = new Prefixes(depot, node.folder(), cold, shipper);
        backups = new Backups(depot, node.folder(), prefixes, shipper, writers);
        reads = new ColdReads(node.loop(), store.ledger(), cold);
        heat = new Heat(node.loop(), store, () -> policy);
        cooling = new Cooling(depot, shipper);
        emptying = new Emptying(depot, heat);
        depot.run(() -> store.reader().tierWith(reads, heat));
    }

    /** Puts the tier's settings into effect, and begins to move data. */
    public synchronized void applyToTier(Settings settings) {
        if (!own.equals(settings.bucket())) {
            own = settings.bucket();
            tidiedAt = -1;
            backups.follow(SnapshotSchedule.NONE, true);
        }
        if (prefixes.follow(settings)) {
            tidiedAt = -1;
        }
        var next = new Policy(
                settings.number(Setting.TIERED_SIZE),
                settings.duration(Setting.TIER_AFTER),
                settings.isOn(Setting.BRING_BACK));
        if (next.movesOut() != policy.movesOut()) {
            tidiedAt = -1;
        }
        policy = next;
        depot.run(() -> store.room().tier(next.tieredBytes()));
        if (threads.isEmpty()) {
            threads.add(repeat("tiering", this::moveData));
            threads.add(repeat("backups", this::keepUp));
        }
    }

    /** The same, and the schedule of backups too. */
    public synchronized void apply(Settings settings) {
        applyToTier(settings);
        backups.follow(SnapshotSchedule.parse(settings.text(Setting.BACKUP_SCHEDULE)), false);
    }

    /** {@code step} says whether there may be more to do at once. */
    private Thread repeat(String name, BooleanSupplier step) {
        return Thread.ofPlatform().daemon().name(name).start(() -> {
            try {
                for (Duration pause = Duration.ZERO; !closed.await(pause.toMillis(), TimeUnit.MILLISECONDS); ) {
                    try {
                        pause = step.getAsBoolean() ? Duration.ZERO : TICK;
                    } catch (RuntimeException e) {
                        noteFailure(e);
                        pause = RETRY;
                    }
                }
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
            }
        });
    }

    private void noteFailure(RuntimeException e) {
        Futures.report(e);
        if (!(e instanceof VolumeException) && !Objects.equals(tierProblem, e.getMessage()) && closed.getCount() > 0) {
            tierProblem = e.getMessage();
            LOG.warning("Tiering has stopped for now. " + tierProblem);
        }
    }

    private boolean moveData() {
        Policy now = policy;
        if (!now.movesOut() && !now.bringBack()) {
            return false;
        }
        List<Long> chosen = now.movesOut() ? cooling.choose(now) : List.of();
        if (chosen.isEmpty()) {
            return emptying.step(now);
        }
        long before = cooling.cooledBytes();
        prefixes.withOwnHeld(to -> cooling.cool(to, chosen));
        tierProblem = null;
        return cooling.cooledBytes() > before;
    }

    private boolean keepUp() {
        backups.keepSchedule();
        long began = System.nanoTime();
        if (began - nextTidying > 0) {
            nextTidying = began + TIDYING.toNanos();
            long forgotten = depot.get(store.ledger()::coldForgotten);
            if (policy.movesOut() && (tidiedAt < 0 || tierProblem != null || began - nextRenewal > 0)) {
                // A wrong bucket, or a copy of this folder that uses it, shows now and not when the disk is full.
                prefixes.withOwnHeld(_ -> {});
                nextRenewal = began + RENEWAL.toNanos();
            }
            if ((forgotten != tidiedAt || tierProblem != null)
                    && (depot.get(prefixes::withCold).isEmpty() || backups.tidy())) {
                tidiedAt = forgotten;
                tierProblem = null;
                nextTidying += REST_FACTOR * (System.nanoTime() - began);
            }
        }
        return false;
    }

    public Backups backups() {
        return backups;
    }

    /** Adds what it knows to the origin's status. */
    public CompletableFuture<OriginStatus> complete(OriginStatus status) {
        return depot.loop().call(() -> status.with(backups.status(), tierStatus()));
    }

    private @Nullable TierStatus tierStatus() {
        return !policy.movesOut() && !store.ledger().hasCold()
                ? null
                : new TierStatus(
                        store.ledger().coldBytes(),
                        store.room().diskUsedBytes(),
                        store.room().diskCapacityBytes(),
                        prefixes.sources(),
                        cooling.cooledBytes(),
                        reads.fetchedBytes(),
                        heat.broughtBackBytes(),
                        reads.problem() != null ? reads.problem() : tierProblem);
    }

    /** Work that is under way is cut short, which harms nothing. */
    @Override
    public synchronized void close() {
        closed.countDown();
        prefixes.close();
        reads.close();
        try {
            for (Thread thread : threads) {
                thread.join(STOPPING);
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }
}
