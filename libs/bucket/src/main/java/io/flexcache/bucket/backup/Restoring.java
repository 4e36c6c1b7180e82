package io.flexcache.bucket.backup;

import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.BackupInfo;
import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.admin.text.Sizes;
import io.flexcache.bucket.archive.Archive;
import io.flexcache.bucket.archive.Contents;
import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.bucket.archive.Hold;
import io.flexcache.bucket.archive.Manifest;
import io.flexcache.bucket.archive.Pages;
import io.flexcache.bucket.archive.Workers;
import io.flexcache.bucket.s3.BucketError;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.Passport;
import io.flexcache.store.image.Assembly;
import io.flexcache.store.log.Opening;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.file.DurableFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Makes an origin's folder from a backup. The folder is marked until it is whole, so no node serves half of it, and the same
 * restore goes on where it was cut short.
 */
public final class Restoring {
    private static final Logger LOG = Logger.getLogger(Restoring.class.getName());
    private static final int READERS = 4;
    private static final int WRITE_BYTES = 1 << 20;

    /**
     * What to make.
     *
     * @param backup null for the newest
     * @param thin whether the data stays in the bucket until it is read
     * @param isClone whether it is to be another volume
     * @param files changes the small files on their way
     */
    public record Order(
            Path data,
            KeyFiles keys,
            @Nullable String backup,
            boolean thin,
            boolean isClone,
            UnaryOperator<Map<String, byte[]>> files) {}

    /** What the folder's mark says. */
    record Mark(long place, String backup, String writer, boolean thin, boolean isClone) {}

    private final Archive archive;
    private final Order order;
    private final Meter progress;
    private final Path markFile;

    public Restoring(Archive archive, Order order, Meter progress) {
        this.archive = archive;
        this.order = order;
        this.progress = progress;
        markFile = order.data.resolve(DataFolder.RESTORING);
    }

    /** Whether the folder is new, or a restore into it has not ended. */
    public static boolean isDue(Path data) {
        return !DataFolder.exists(data) || Files.exists(data.resolve(DataFolder.RESTORING));
    }

    public BackupInfo run() {
        if (!isDue(order.data)) {
            throw new UserError("%s is a node's folder already. Give a new one.".formatted(order.data));
        }
        try {
            Optional<Mark> earlier = Files.exists(markFile)
                    ? Optional.of(AdminJson.MAPPER.readValue(markFile.toFile(), Mark.class))
                    : Optional.empty();
            Manifest manifest = archive.get(
                    order.backup != null
                            ? order.backup
                            : earlier.map(Mark::backup).orElse(null));
            var mark = new Mark(
                    archive.place(),
                    manifest.backup().name(),
                    earlier.map(Mark::writer).orElseGet(DataObjects::randomName),
                    order.thin || manifest.backup().tiered(),
                    order.isClone);
            if (earlier.isPresent() && !earlier.get().equals(mark)) {
                throw new UserError(
                        "Another restore into %s, of the backup %s, has not ended. Repeat that one, or delete the folder."
                                .formatted(order.data, earlier.get().backup));
            }
            restore(manifest, mark);
            return manifest.backup();
        } catch (IOException e) {
            throw new UserError("Cannot restore into %s: %s.".formatted(order.data, ErrorLine.cause(e)), e);
        }
    }

    private void restore(Manifest manifest, Mark mark) throws IOException {
        Passport passport = manifest.passport();
        DataObjects objects = manifest.objectsIn(archive.bucket(), order.keys);
        DurableFiles.createFolders(order.data);
        DataFolder.refuseForeignFiles(order.data);
        DurableFiles.replace(markFile, AdminJson.write(mark).getBytes(StandardCharsets.UTF_8));
        try (DataFolder folder =
                        DataFolder.toRestore(order.data, mark.isClone ? passport.forClone() : passport, order.keys);
                var assembly = new Assembly(folder.decrypted(folder.openFiles(Opening.TO_SERVE)), manifest.point())) {
            boolean held = hold(manifest, mark, folder.nodeId());
            Contents contents = Contents.read(objects, manifest.contents());
            addRows(assembly, objects, contents, mark);
            addSegments(assembly, objects, contents, mark);
            for (var file : order.files.apply(contents.files()).entrySet()) {
                if (!file.getKey().matches("[a-z][a-z0-9.-]*")) {
                    throw new UserError(
                            "The backup names a file \"%s\", which no node has.".formatted(Bytes.of(file.getKey())));
                }
                folder.writeInClear(file.getKey(), file.getValue());
            }
            assembly.finish(mark.isClone);
            if (held && !mark.thin) {
                archive.endHold(mark.writer);
            }
        }
        Files.delete(markFile);
        DurableFiles.syncFolder(order.data);
    }

    /** Says whether it has a hold. A full restore can do without, since its keys may only read. */
    private boolean hold(Manifest manifest, Mark mark, UUID node) {
        try {
            String holder = "%s %s, from the backup %s"
                    .formatted(mark.isClone ? "The clone" : "The restored origin", node, mark.backup);
            archive.put(new Hold(mark.writer, holder, Instant.now(), 0, 0, manifest.contents()));
        } catch (BucketError e) {
            if (mark.thin) {
                throw new UserError("Data that stays in the bucket needs a hold there. " + e.getMessage(), e);
            }
            LOG.warning("The backup is not held, so nobody must delete it during the restore. " + e.getMessage());
            return false;
        }
        // Whoever deletes the backup from now on sees the hold.
        var _ = archive.get(mark.backup);
        return true;
    }

    private void addRows(Assembly assembly, DataObjects objects, Contents contents, Mark mark) throws IOException {
        if (assembly.hasAllRows()) {
            return;
        }
        contents.rows().forEach(page -> progress.expect(page.object().bytes()));
        for (Contents.Page page : contents.rows()) {
            for (Map.Entry<byte[], byte[]> row : Pages.read(objects, page)) {
                assembly.addRow(row.getKey(), row.getValue());
            }
            progress.advance(page.object().bytes());
        }
        if (mark.thin || !mark.isClone) {
            BucketAddress at = archive.bucket().address();
            assembly.add(
                    StoreSchema.PLACES,
                    mark.place,
                    new StoreSchema.Place(at.url(), at.endpoint(), at.region(), mark.writer, mark.thin, false));
        }
        assembly.commit();
    }

    private void addSegments(Assembly assembly, DataObjects objects, Contents contents, Mark mark) throws IOException {
        if (!mark.thin) {
            requireRoom(assembly, contents.segmentObjects(objects));
        }
        Workers.forEach(mark.thin ? 1 : READERS, contents.segmentObjects(objects), object -> {
            long segment = DataObjects.segmentIn(object.name()).orElseThrow();
            if (assembly.lacks(segment)) {
                if (!mark.thin) {
                    download(assembly, objects, segment, object);
                }
                assembly.addSegment(segment, object.bytes(), mark.thin, () -> {
                    if (mark.thin || !mark.isClone) {
                        assembly.add(StoreSchema.OBJECTS, new StoreSchema.SegmentAt(mark.place, segment), object);
                    }
                });
            }
        });
    }

    private void requireRoom(Assembly assembly, Iterator<StoredObject> segments) throws IOException {
        long needed = 0;
        while (segments.hasNext()) {
            StoredObject object = segments.next();
            long segment = DataObjects.segmentIn(object.name()).orElseThrow();
            if (assembly.lacks(segment)) {
                assembly.discard(segment);
                needed += object.bytes();
            }
        }
        progress.expect(needed);
        if (needed > assembly.availableBytes()) {
            throw new UserError(
                    "The restore needs %s more in %s, and the disk has %s. Make room and run it again, or make a thin one."
                            .formatted(Sizes.format(needed), order.data, Sizes.format(assembly.availableBytes())));
        }
    }

    private void download(Assembly assembly, DataObjects objects, long segment, StoredObject object)
            throws IOException {
        try (Disk.Segment file = assembly.create(segment, object.bytes())) {
            ByteBuffer gathered = ByteBuffer.allocate(WRITE_BYTES);
            objects.read(object, 0, object.bytes(), (offset, content) -> {
                long end = offset + content.remaining();
                if (!gathered.put(content).hasRemaining() || end == object.bytes()) {
                    progress.advance(gathered.position());
                    file.write(end - gathered.position(), gathered.flip());
                    gathered.clear();
                }
            });
            file.sync();
        } catch (BucketError e) {
            throw e.kind() == BucketError.Kind.UNUSABLE
                    ? e
                    : new UserError(
                            e.getMessage()
                                    + " Restore another backup, or this one thin, which serves all that is whole.",
                            e);
        }
    }
}
