package io.flexcache.bucket.backup;

import io.flexcache.admin.api.BackupInfo;
import io.flexcache.bucket.archive.Contents;
import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.bucket.archive.Manifest;
import io.flexcache.bucket.archive.Pages;
import io.flexcache.bucket.archive.Workers;
import io.flexcache.bucket.s3.BucketError;
import io.flexcache.bucket.shipping.Depot;
import io.flexcache.bucket.shipping.Shipper;
import io.flexcache.bucket.shipping.Tenancy;
import io.flexcache.store.Store;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.Passport;
import io.flexcache.store.image.Cut;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import io.flexcache.store.table.Row;
import java.io.IOException;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Takes one backup. Sealed segments go first, while clients write and nothing is pinned. Then the store is cut, and only what
 * was sealed meanwhile has to be kept for it. The manifest comes last, so a backup that is cut short leaves only objects,
 * which the next one uses.
 */
public final class Taking {
    private static final int UPLOADERS = 4;
    private static final int MAX_PASSES = 3;
    /** When a pass finds no more segments than this, the cut follows. */
    private static final int FEW_SEGMENTS = 8;

    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss-SSS", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final Depot depot;
    private final Store store;
    private final DataFolder folder;
    private final Shipper shipper;
    private final Tenancy to;
    private final Writers writers;
    private final Meter progress;

    public Taking(Depot depot, DataFolder folder, Shipper shipper, Tenancy to, Writers writers, Meter progress) {
        this.depot = depot;
        this.folder = folder;
        this.shipper = shipper;
        this.to = to;
        this.writers = writers;
        this.progress = progress;
        store = depot.store();
    }

    /** The store must have its hold, and nothing else may forget its objects meanwhile. */
    public Manifest run(boolean scheduled) throws IOException {
        distrustMissing();
        long reached = 0;
        for (int pass = 0; pass < MAX_PASSES; pass++) {
            long end = depot.get(() -> {
                store.ledger().enterSealed(Integer.MAX_VALUE);
                return store.segments().active();
            });
            if (end - reached > FEW_SEGMENTS) {
                shipBetween(reached, end);
                reached = end - 1;
            }
        }
        List<String> dirty;
        Cut cut;
        try {
            depot.await(writers::gather);
            Set<String> names = new TreeSet<>(depot.get(writers::dirty));
            cut = Cut.take(depot.loop(), store, reached);
            names.addAll(depot.get(writers::dirty));
            dirty = List.copyOf(names);
        } finally {
            depot.run(writers::resume);
        }
        try (cut) {
            return finish(cut, dirty, scheduled);
        }
    }

    /** Somebody may have deleted objects that rows still name. */
    private void distrustMissing() {
        var listed = new AtomicLong();
        to.objects()
                .list(names -> listed.addAndGet(depot.get(() -> names.stream()
                        .filter(name -> DataObjects.segmentIn(name)
                                .flatMap(segment -> depot.objectAt(to.place(), segment))
                                .filter(object -> object.name().equals(name))
                                .isPresent())
                        .count())));
        var rows = StoreSchema.OBJECTS.under(to.place());
        if (listed.get() < depot.batches(rows).mapToLong(List::size).sum()) {
            Workers.forEach(UPLOADERS, depot.batches(rows).flatMap(List::stream).iterator(), row -> {
                if (!to.objects().exists(row.value())) {
                    shipper.distrust(to, row.value());
                }
            });
        }
    }

    private void shipBetween(long after, long end) {
        Supplier<Stream<Long>> lacking =
                () -> depot.batches(StoreSchema.LIVE_BYTES.all().after(after))
                        .takeWhile(batch -> batch.getFirst().key() < end)
                        .flatMap(batch ->
                                lacking(batch.stream()
                                                .map(Row::key)
                                                .filter(segment -> segment < end)
                                                .toList())
                                        .stream());
        lacking.get().forEach(this::expect);
        Workers.forEach(UPLOADERS, lacking.get().iterator(), segment -> ship(segment, false));
    }

    private List<Long> lacking(List<Long> segments) {
        return depot.get(() -> segments.stream()
                .filter(segment -> depot.objectAt(to.place(), segment).isEmpty() || depot.isFlawed(to.place(), segment))
                .toList());
    }

    private void expect(long segment) {
        progress.expect(depot.get(() -> Optional.ofNullable(store.ledger().sealed(segment))
                .map(StoreSchema.SealedSegment::writtenBytes)
                .orElse(0L)));
    }

    private void ship(long segment, boolean pinned) throws IOException {
        var _ = shipper.ship(to, segment, pinned, progress::advance);
    }

    private Manifest finish(Cut cut, List<String> dirty, boolean scheduled) throws IOException {
        Map<String, byte[]> files = folder.smallFiles();
        List<Long> rest = lacking(cut.kept());
        rest.forEach(this::expect);
        cut.kept().stream().filter(Predicate.not(Set.copyOf(rest)::contains)).forEach(cut::release);
        Workers.forEach(UPLOADERS, rest.iterator(), segment -> {
            ship(segment, true);
            cut.release(segment);
        });

        String writer = to.writer();
        Map<String, StoredObject> earlier = earlierPages(writer);
        var rows = new Pages(to.objects(), writer, earlier, progress::advance);
        cut.forEachRow(rows::add);
        Cut.Point point = cut.point();
        StoredObject contents = new Contents(
                        files, rows.finish(), to.listSegments(writer, earlier, point.segment(), progress::advance))
                .write(to.objects(), writer);
        progress.advance(contents.bytes());

        Passport passport = folder.passport();
        var info = new BackupInfo(
                TIME.format(point.time()),
                point.time(),
                scheduled,
                point.dataBytes(),
                progress.doneBytes(),
                passport.isEncrypted(),
                depot.get(store.ledger()::hasCold),
                dirty,
                to.flawedObjects());
        var manifest = new Manifest(info, writer, point, passport.text(), contents);
        to.archive().put(manifest);
        to.setInDoubt(false);
        return manifest;
    }

    /** Only its own, which its hold keeps even if another origin deletes that backup now. */
    private Map<String, StoredObject> earlierPages(String writer) {
        Map<String, StoredObject> pages = new HashMap<>();
        try {
            to.archive().backupNames().reversed().stream()
                    .limit(to.row().inDoubt() ? 0 : 1)
                    .flatMap(name -> to.archive().backup(name).stream())
                    .filter(last -> last.writer().equals(writer))
                    .flatMap(
                            last -> Contents.read(to.objects(), last.contents()).pages())
                    .forEach(page -> pages.put(page.hash(), page.object()));
        } catch (BucketError e) {
            if (e.kind() == BucketError.Kind.UNUSABLE) {
                throw e;
            }
        }
        return pages;
    }
}
