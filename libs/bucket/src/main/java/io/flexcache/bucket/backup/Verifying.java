package io.flexcache.bucket.backup;

import io.flexcache.admin.api.BackupVerdict;
import io.flexcache.bucket.archive.Contents;
import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.bucket.archive.Manifest;
import io.flexcache.bucket.archive.Workers;
import io.flexcache.bucket.s3.BucketError;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Reads every object of a backup against its checks. */
public final class Verifying {
    private static final int READERS = 4;
    private static final int MAX_PROBLEMS = 100;

    private final DataObjects objects;
    private final Meter progress;
    private final Consumer<StoredObject> broken;
    private final List<String> problems = new ArrayList<>();
    private final AtomicLong count = new AtomicLong();

    /** {@code broken} hears of each object that is missing or damaged. */
    public Verifying(DataObjects objects, Meter progress, Consumer<StoredObject> broken) {
        this.objects = objects;
        this.progress = progress;
        this.broken = broken;
    }

    public BackupVerdict run(Manifest backup) {
        if (isWhole(backup.contents())) {
            Contents contents = Contents.read(objects, backup.contents());
            contents.pages().forEach(page -> progress.expect(page.object().bytes()));
            Workers.forEach(READERS, contents.rows().iterator(), page -> isWhole(page.object()));
            var readable = new Contents(
                    Map.of(),
                    List.of(),
                    contents.segments().stream()
                            .filter(page -> isWhole(page.object()))
                            .toList());
            readable.segmentObjects(objects).forEachRemaining(segment -> progress.expect(segment.bytes()));
            Workers.forEach(READERS, readable.segmentObjects(objects), this::isWhole);
        }
        if (backup.backup().damagedSegments() > 0) {
            note("The origin could not read some data in %d segments when it took the backup."
                    .formatted(backup.backup().damagedSegments()));
        }
        return new BackupVerdict(backup.backup().name(), count.get(), progress.doneBytes(), List.copyOf(problems));
    }

    private boolean isWhole(StoredObject object) {
        count.incrementAndGet();
        try {
            objects.verify(object);
            return true;
        } catch (BucketError e) {
            if (e.kind() == BucketError.Kind.UNUSABLE) {
                throw e;
            }
            note(String.valueOf(e.getMessage()));
            broken.accept(object);
            return false;
        } finally {
            progress.advance(object.bytes());
        }
    }

    private synchronized void note(String problem) {
        if (problems.size() < MAX_PROBLEMS) {
            problems.add(problem);
        }
    }
}
