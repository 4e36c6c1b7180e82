package io.flexcache.bucket.archive;

import static java.util.Objects.requireNonNull;

import io.flexcache.bucket.s3.Bucket;
import io.flexcache.bucket.s3.BucketError;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import io.flexcache.volume.UserError;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * Deletes the objects that no backup and no hold needs. It lists objects before it reads the roots, and every writer puts its
 * hold before its objects. So it is safe beside other writers, and wherever it is cut short.
 */
public final class Sweep {
    /** So many names are in memory at once. The roots are read again for each such batch. */
    private static final int BATCH = 200_000;

    private static final int DELETERS = 8;
    private static final Pattern OURS = Pattern.compile("[0-9a-f]{16}/([0-9]{12}|page)-[0-9a-f]{16}");

    private final Archive archive;
    private final DataObjects objects;
    private final String writer;
    private final UnaryOperator<List<String>> unused;
    private final Map<String, Long> candidates = new HashMap<>();
    private final AtomicLong freedBytes = new AtomicLong();

    private Sweep(Archive archive, DataObjects objects, String writer, UnaryOperator<List<String>> unused) {
        this.archive = archive;
        this.objects = objects;
        this.writer = writer;
        this.unused = unused;
    }

    /**
     * Gives the bytes that it freed.
     *
     * @param writer the sweeper's own name, whose hold does not keep its objects from it
     * @param unused of some names, those that the sweeper's own store has no use for
     */
    public static long run(Archive archive, DataObjects objects, String writer, UnaryOperator<List<String>> unused) {
        var sweep = new Sweep(archive, objects, writer, unused);
        archive.bucket().list(DataObjects.FOLDER, sweep::consider);
        sweep.deleteUnneeded();
        archive.bucket()
                .abortUploads(
                        DataObjects.FOLDER + writer + "/",
                        key -> !unused.apply(List.of(key.substring(DataObjects.FOLDER.length())))
                                .isEmpty());
        return sweep.freedBytes.get();
    }

    private void consider(List<Bucket.Listed> page) {
        Map<String, Long> sizes = new HashMap<>();
        page.forEach(listed -> sizes.put(listed.key().substring(DataObjects.FOLDER.length()), listed.bytes()));
        sizes.keySet().removeIf(name -> !OURS.matcher(name).matches());
        unused.apply(List.copyOf(sizes.keySet()))
                .forEach(name -> candidates.put(name, requireNonNull(sizes.get(name))));
        if (candidates.size() >= BATCH) {
            deleteUnneeded();
        }
    }

    private void deleteUnneeded() {
        for (int attempt = 0; !candidates.isEmpty() && !spareWhatRootsNeed(); attempt++) {
            if (attempt == 10) {
                throw new UserError("The backups in %s keep changing. Try again later."
                        .formatted(archive.bucket().address()));
            }
        }
        Workers.forEach(DELETERS, candidates.entrySet().iterator(), object -> {
            archive.bucket().delete(DataObjects.FOLDER + object.getKey());
            freedBytes.addAndGet(object.getValue());
        });
        candidates.clear();
    }

    /** Says no if a root has gone meanwhile, since another may have taken its place. */
    private boolean spareWhatRootsNeed() {
        for (String root : archive.steadyRoots()) {
            if (root.startsWith(Archive.HOLDS)) {
                Optional<Hold> hold = archive.hold(root.substring(Archive.HOLDS.length()));
                if (hold.isEmpty()) {
                    return false;
                }
                if (!hold.get().writer().equals(writer)) {
                    candidates
                            .keySet()
                            .removeIf(name ->
                                    DataObjects.writerOf(name).equals(hold.get().writer()));
                }
                Optional.ofNullable(hold.get().borrowed()).ifPresent(contents -> spare(root, contents));
            } else if (root.startsWith(Archive.BACKUPS)) {
                Optional<Manifest> backup = archive.backup(root.substring(Archive.BACKUPS.length()));
                if (backup.isEmpty()) {
                    return false;
                }
                spare(root, backup.get().contents());
            }
        }
        return true;
    }

    private void spare(String root, StoredObject object) {
        try {
            Contents contents = Contents.read(objects, object);
            candidates.remove(object.name());
            contents.pages().forEach(page -> candidates.remove(page.object().name()));
            contents.segmentObjects(objects).forEachRemaining(segment -> candidates.remove(segment.name()));
        } catch (BucketError e) {
            throw new UserError(
                    "Nothing is freed while it is unknown what %s needs. %s"
                            .formatted(root.substring(Archive.ROOTS.length()), e.getMessage()),
                    e);
        }
    }
}
