package io.flexcache.bucket;

import io.flexcache.admin.api.BackupInfo;
import io.flexcache.admin.api.BackupList;
import io.flexcache.admin.api.BackupRequest;
import io.flexcache.admin.api.BackupStatus;
import io.flexcache.admin.api.BackupVerdict;
import io.flexcache.admin.api.SnapshotSchedule;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.admin.text.Sizes;
import io.flexcache.bucket.archive.Archive;
import io.flexcache.bucket.archive.Manifest;
import io.flexcache.bucket.backup.Meter;
import io.flexcache.bucket.backup.Retention;
import io.flexcache.bucket.backup.Taking;
import io.flexcache.bucket.backup.Verifying;
import io.flexcache.bucket.backup.Writers;
import io.flexcache.bucket.shipping.Depot;
import io.flexcache.bucket.shipping.Shipper;
import io.flexcache.bucket.shipping.Tenancy;
import io.flexcache.store.Timeline;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.volume.UserError;
import io.flexcache.volume.VolumeException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** An origin's backups, on request and by its schedule, and the deleting that follows. One such job runs at a time. Calls block. */
public final class Backups {
    private static final Logger LOG = Logger.getLogger(Backups.class.getName());
    private static final Duration RETRY = Duration.ofSeconds(30);
    private static final Duration TURN = Duration.ofSeconds(10);

    private record Job(String work, Meter progress) {}

    private interface Work<T> {
        T run(Meter progress) throws IOException;
    }

    private final Depot depot;
    private final DataFolder folder;
    private final Prefixes prefixes;
    private final Shipper shipper;
    private final Writers writers;
    private final ReentrantLock turn = new ReentrantLock(true);
    private final AtomicLong uploadedBytes = new AtomicLong();
    private volatile Retention retention = new Retention(SnapshotSchedule.NONE);
    private volatile Instant awaitedSince;
    private volatile @Nullable Job job;
    private volatile @Nullable String problem;
    /** The time of the schedule's newest backup, once the bucket has been asked. */
    private volatile @Nullable Instant newestScheduled;

    private Instant notBefore = Instant.EPOCH;

    Backups(Depot depot, DataFolder folder, Prefixes prefixes, Shipper shipper, Writers writers) {
        this.depot = depot;
        this.folder = folder;
        this.prefixes = prefixes;
        this.shipper = shipper;
        this.writers = writers;
        awaitedSince = depot.loop().now();
    }

    void follow(SnapshotSchedule schedule, boolean bucketChanged) {
        if (bucketChanged || !schedule.equals(retention.schedule())) {
            awaitedSince = depot.loop().now();
            newestScheduled = null;
            problem = null;
            retention = new Retention(schedule);
        }
    }

    private <T> T alone(String what, Work<T> work) {
        try {
            if (!turn.tryLock(TURN.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new UserError(
                        "The origin is busy: %s. \"flexcache status\" shows its progress; try again afterwards."
                                .formatted(Optional.ofNullable(job)
                                        .map(Job::work)
                                        .orElse("it uses its bucket")
                                        .toLowerCase(Locale.ROOT)));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UserError("The wait for another backup was interrupted.", e);
        }
        try {
            var begun = new Job(what, new Meter());
            job = begun;
            return work.run(begun.progress);
        } catch (IOException | VolumeException e) {
            throw new UserError("%s has failed: %s.".formatted(what, ErrorLine.cause(e)), e);
        } finally {
            job = null;
            turn.unlock();
        }
    }

    public BackupList list(BackupRequest where) {
        return prefixes.with(
                where,
                bucket -> Archive.find(bucket)
                        .map(archive -> archive.requireOwner(folder.nodeId()).describe())
                        .orElse(new BackupList(List.of(), List.of())));
    }

    public BackupInfo create(BackupRequest where) {
        return prefixes.with(
                where, bucket -> alone("Backing up", progress -> take(prefixes.claim(bucket), false, progress)));
    }

    private BackupInfo take(Tenancy to, boolean scheduled, Meter progress) throws IOException {
        to.hold();
        shipper.forgetDead(to.place(), to.writer(), false);
        try {
            BackupInfo backup = new Taking(depot, folder, shipper, to, writers, progress)
                    .run(scheduled)
                    .backup();
            noteLast(backup);
            LOG.info(() -> "Took the backup %s, and uploaded %s"
                    .formatted(backup.name(), Sizes.format(backup.uploadedBytes())));
            prefixes.relax(to);
            return backup;
        } finally {
            uploadedBytes.addAndGet(progress.doneBytes());
        }
    }

    private void noteLast(BackupInfo backup) {
        depot.commit(tables -> {
            StoreSchema.LastBackup last = tables.get(StoreSchema.LAST_BACKUP);
            if (backup.damagedSegments() == 0
                    && (last == null || backup.created().isAfter(last.taken()))) {
                tables.put(StoreSchema.LAST_BACKUP, new StoreSchema.LastBackup(backup.name(), backup.created()));
            }
        });
    }

    /** The one before it, if there is any, takes its place as the last good one. */
    private void noteGone(Archive archive, String name) {
        if (last().filter(last -> last.name().equals(name)).isPresent()) {
            depot.commit(tables -> tables.delete(StoreSchema.LAST_BACKUP));
            archive.backupNames().reversed().stream()
                    .filter(other -> other.compareTo(name) < 0)
                    .limit(1)
                    .flatMap(other -> archive.unlessDamaged(other).stream())
                    .forEach(manifest -> noteLast(manifest.backup()));
        }
    }

    private Optional<StoreSchema.LastBackup> last() {
        return depot.get(() -> Optional.ofNullable(depot.store().tables().get(StoreSchema.LAST_BACKUP)));
    }

    /** What it finds broken, the next backup uploads again. */
    public BackupVerdict verify(BackupRequest which) {
        return prefixes.with(
                which,
                bucket -> alone("Verifying a backup", progress -> {
                    Tenancy at = prefixes.existing(bucket);
                    BackupVerdict verdict = new Verifying(
                                    at.objects(), progress, broken -> shipper.distrust(at, broken))
                            .run(at.archive().get(which.name()));
                    if (!verdict.problems().isEmpty()) {
                        at.setInDoubt(true);
                        if (last().filter(last -> last.name().equals(verdict.name()))
                                .isPresent()) {
                            depot.commit(tables -> tables.delete(StoreSchema.LAST_BACKUP));
                        }
                    }
                    return verdict;
                }));
    }

    /** Gives the bytes that it freed. */
    public long delete(BackupRequest which, String name) {
        return prefixes.with(
                which,
                bucket -> alone("Deleting a backup", _ -> {
                    Tenancy at = prefixes.existing(bucket);
                    at.archive().deleteBackup(name);
                    noteGone(at.archive(), name);
                    return prefixes.tidy(at);
                }));
    }

    /** Ends another origin's hold, and gives the bytes that it freed. */
    public long release(BackupRequest which, String name) {
        return prefixes.with(
                which,
                bucket -> alone("Releasing a hold", _ -> {
                    Tenancy at = prefixes.existing(bucket);
                    if (name.equals(at.writer())) {
                        throw new UserError(
                                "The hold %s is this origin's own. It ends by itself when no cold data is left."
                                        .formatted(name));
                    }
                    at.archive().deleteHold(name);
                    return prefixes.tidy(at);
                }));
    }

    /** Frees what the tier has left behind, unless another job runs. */
    boolean tidy() {
        return !turn.isLocked()
                && alone("Freeing room in the bucket", _ -> {
                    prefixes.tidyAll();
                    return true;
                });
    }

    /** Takes a backup if one is due, and then deletes the surplus. One thread may call it. */
    void keepSchedule() {
        Retention rules = retention;
        Instant now = depot.loop().now();
        Instant newest = newestScheduled;
        if (rules.schedule().rules().isEmpty()
                || turn.isLocked()
                || (problem != null && now.isBefore(notBefore))
                || (newest != null && !rules.isDue(newest, now))) {
            return;
        }
        try {
            prefixes.with(
                    BackupRequest.OWN,
                    bucket -> alone("Backing up", progress -> catchUp(prefixes.claim(bucket), rules, progress)));
            problem = null;
        } catch (UserError e) {
            if (!Objects.equals(problem, e.getMessage())) {
                LOG.warning("The scheduled backup has failed. " + e.getMessage());
            }
            problem = e.getMessage();
            newestScheduled = null;
            notBefore = depot.loop().now().plus(Collections.min(List.of(RETRY, rules.shortestPeriod())));
        }
    }

    /** The backups of another origin that was restored from this one, or from which this one was, are not its to count. */
    private boolean catchUp(Tenancy to, Retention rules, Meter progress) throws IOException {
        List<Manifest> all = to.archive().backups();
        List<BackupInfo> own = new ArrayList<>(depot.get(() -> all.stream()
                .filter(manifest -> Timeline.includes(
                        depot.store().tables(),
                        manifest.point().run(),
                        manifest.point().sequence()))
                .map(Manifest::backup)
                .filter(BackupInfo::scheduled)
                .toList()));
        if (own.isEmpty() || rules.isDue(own.getLast().created(), depot.loop().now())) {
            own.add(take(to, true, progress));
        }
        List<BackupInfo> surplus = rules.surplus(own);
        surplus.forEach(backup -> to.archive().deleteBackup(backup.name()));
        prefixes.tidy(to);
        newestScheduled = own.getLast().created();
        return true;
    }

    /** Only the loop may call it. */
    BackupStatus status() {
        Optional<StoreSchema.LastBackup> last =
                Optional.ofNullable(depot.store().tables().get(StoreSchema.LAST_BACKUP));
        Optional<Job> running = Optional.ofNullable(job);
        Instant since = last.map(StoreSchema.LastBackup::taken).orElse(awaitedSince);
        return new BackupStatus(
                last.map(StoreSchema.LastBackup::name).orElse(null),
                last.map(StoreSchema.LastBackup::taken).orElse(null),
                Math.max(0, Duration.between(since, depot.loop().now()).toSeconds()),
                retention.shortestPeriod().toSeconds(),
                running.map(Job::work).orElse(null),
                running.map(each -> each.progress.doneBytes()).orElse(0L),
                running.map(each -> each.progress.totalBytes()).orElse(0L),
                problem,
                uploadedBytes.get());
    }
}
