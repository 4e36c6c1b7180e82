package io.flexcache.origin.snapshot;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.SnapshotInfo;
import io.flexcache.admin.api.SnapshotSummary;
import io.flexcache.origin.peer.Standing;
import io.flexcache.store.Store;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.store.snapshot.Catalog;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes and deletes snapshots. Only the loop may call it. */
public final class Snapshots {
    public static final int MAX_SNAPSHOTS = 512;
    /** The owner of one that lasts as long as an export. */
    public static final String FOR_EXPORT = "export";

    private static final Logger LOG = Logger.getLogger(Snapshots.class.getName());
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,252}");
    private static final Pattern OWNER = Pattern.compile("[!-~]{0,128}");
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final Loop loop;
    private final Store store;
    private final Jobs jobs;
    private final Function<String, Recalling> recalls;
    private final Restores restores;
    private final Standing standing;
    private final Catalog catalog;
    private final Schedule schedule;
    private final Set<Jobs.Job> cancelled = new HashSet<>();

    public Snapshots(
            Loop loop,
            Store store,
            Supplier<OriginSettings> settings,
            Jobs jobs,
            Function<String, Recalling> recalls,
            Restores restores,
            Standing standing) {
        this.standing = standing;
        this.loop = loop;
        this.store = store;
        this.jobs = jobs;
        this.recalls = recalls;
        this.restores = restores;
        catalog = store.catalog();
        schedule = new Schedule(loop, catalog, settings, this);
    }

    public Restores restores() {
        return restores;
    }

    public static String nameFor(String prefix, Instant time) {
        return prefix + "-" + TIME.format(time);
    }

    static void checkOwner(String owner) {
        if (!OWNER.matcher(owner).matches()) {
            throw new UserError("An owner has at most 128 ASCII characters, and no spaces.");
        }
    }

    static SnapshotInfo describe(Snapshot snapshot) {
        return new SnapshotInfo(snapshot.name(), SnapshotInfo.State.READY, snapshot.created(), snapshot.owner(), "");
    }

    /** Oldest first, then those that are pending. */
    public List<SnapshotInfo> list() {
        return Stream.concat(
                        catalog.all().stream()
                                .filter(snapshot -> pending(snapshot.name()).isEmpty())
                                .map(Snapshots::describe),
                        jobs.pending().stream().filter(job -> !job.isRestore()).map(Jobs::describe))
                .toList();
    }

    public SnapshotSummary summary() {
        List<Snapshot> all = catalog.all();
        return new SnapshotSummary(
                all.size(),
                store.versions().keptBytes(),
                all.isEmpty() ? null : all.getLast().created(),
                catalog.restoring().map(Snapshot::name).orElse(null),
                schedule.problem());
    }

    private Optional<Jobs.Job> pending(String name) {
        return jobs.pending().stream()
                .filter(job -> !job.isRestore() && job.name().equals(name))
                .findFirst();
    }

    /** Completes once the snapshot is durable. A null name has one made up from the time. */
    public CompletableFuture<Snapshot> create(@Nullable String wanted, String owner) {
        String name = requireNonNullElse(wanted, nameFor("snapshot", loop.now()));
        checkOwner(owner);
        if (!owner.equals(FOR_EXPORT)) {
            standing.requirePrimary("take a snapshot");
        } else if (!standing.hasTheVolume()) {
            throw new UserError("The mirror has no whole copy yet.");
        }
        if (!NAME.matcher(name).matches()) {
            throw new UserError(
                    "\"%s\" cannot name a snapshot. Use up to 253 letters, digits, '.', '_' and '-', and start with a letter or digit."
                            .formatted(Bytes.of(name)));
        }
        if (catalog.named(name).isPresent() || pending(name).isPresent()) {
            throw new UserError(
                    "There is already a snapshot \"%s\". Delete it, or choose another name.".formatted(name));
        }
        var job = new Jobs.Job(false, name, owner);
        cancelled.remove(job);
        return jobs.add(job, () -> {
            var recalling = recalls.apply("take the snapshot \"%s\"".formatted(name));
            return Attempts.untilDone(loop, () -> take(job, recalling))
                    .whenComplete((_, _) -> recalling.end())
                    .thenCompose(snapshot -> store.visibility().sync().thenApply(_ -> snapshot));
        });
    }

    /** With no write delegation out, the origin's tree is the volume, so this turn is one point for every site. */
    private CompletableFuture<Snapshot> take(Jobs.Job job, Recalling recalling) {
        if (cancelled.remove(job)) {
            throw new UserError("The snapshot \"%s\" was deleted before it was taken.".formatted(job.name()));
        }
        if (catalog.all().size() >= MAX_SNAPSHOTS) {
            throw new UserError("The origin already has %d snapshots. Delete some first.".formatted(MAX_SNAPSHOTS));
        }
        store.requireReadyFor(List.of());
        recalling.writes();
        if (store.tree().awaitsAny()) {
            throw new NotYet(store.progress());
        }
        LOG.info(() -> "Took the snapshot " + job.name());
        return completedFuture(catalog.take(job.name(), job.owner(), catalog.timeFor(loop.now())));
    }

    /** Starts the owner's snapshot unless it exists, and says at once how it is. A failure is told once. */
    public SnapshotInfo ensure(String name, String owner) {
        return catalog.named(name)
                .filter(snapshot ->
                        snapshot.owner().equals(owner) && pending(name).isEmpty() && store.problem() == null)
                .map(Snapshots::describe)
                .orElseGet(() -> jobs.ensure(new Jobs.Job(false, name, owner), () -> create(name, owner)));
    }

    /** With an owner, a snapshot that is missing or is someone else's is left alone without complaint. */
    public CompletableFuture<Void> delete(String name, @Nullable String owner) {
        Optional<Jobs.Job> job =
                pending(name).filter(found -> owner == null || found.owner().equals(owner));
        if (job.isPresent() && catalog.named(name).isEmpty()) {
            cancelled.add(job.get());
            return Futures.done();
        }
        if (owner != null
                && catalog.named(name)
                        .filter(found -> found.owner().equals(owner))
                        .isEmpty()) {
            return store.sync();
        }
        Snapshot snapshot = catalog.get(name);
        if (restores.isUnderWay()) {
            throw new UserError("Cannot delete a snapshot during a restore. Try again when it has finished.");
        }
        if (store.unfinishedCopies().readsFrom(snapshot.id())) {
            return afterCopiesFrom(snapshot, () -> delete(name, owner));
        }
        if (standing.isNeededByAMirror(snapshot.id())) {
            catalog.hide(snapshot, loop.now());
        } else {
            catalog.delete(snapshot, loop.now());
        }
        LOG.info(() -> "Deleted the snapshot " + name);
        Futures.detach(store.progress());
        return store.visibility().sync();
    }

    private CompletableFuture<Void> afterCopiesFrom(Snapshot snapshot, Supplier<CompletableFuture<Void>> work) {
        return Attempts.untilDone(loop, () -> {
            store.requireWorking();
            if (store.unfinishedCopies().readsFrom(snapshot.id())) {
                throw new NotYet(store.progress());
            }
            return work.get();
        });
    }
}
