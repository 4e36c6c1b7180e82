package io.flexcache.bucket.archive;

import io.flexcache.admin.api.BackupList;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.bucket.s3.BucketError;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One volume's prefix: its label, backups and holds. Calls block, and are for any thread. */
public final class Archive {
    static final String ROOTS = "roots/";
    static final String BACKUPS = ROOTS + "backup-";
    static final String HOLDS = ROOTS + "hold-";

    private static final String LABEL = "volume";
    /** A wrong address is named soon. */
    private static final Duration FIRST_PATIENCE = Duration.ofSeconds(4);

    private static final int MAX_ROOTS = 10_000;
    private static final Pattern NAME = Pattern.compile("[0-9a-f][0-9a-f-]{0,63}");

    /** {@code place} stands for the prefix wherever it is copied or however it is reached. */
    record Label(long place, UUID node) {}

    private final Bucket bucket;
    private final Label label;

    private Archive(Bucket bucket, Label label) {
        this.bucket = bucket;
        this.label = label;
    }

    /** Nothing if no volume has used the prefix. */
    public static Optional<Archive> find(Bucket bucket) {
        return Documents.get(bucket.within(FIRST_PATIENCE), LABEL, Label.class)
                .map(label -> new Archive(bucket, label));
    }

    public static Archive existing(Bucket bucket) {
        return find(bucket)
                .orElseThrow(() ->
                        new UserError("There are no backups in %s. Check the prefix.".formatted(bucket.address())));
    }

    /** Labels the prefix as that node's, unless it is already. */
    public static Archive claim(Bucket bucket, UUID node) {
        return find(bucket)
                .orElseGet(() -> {
                    Consumer<List<Bucket.Listed>> requireNone = page -> {
                        if (!page.isEmpty()) {
                            throw new UserError("%s has objects like %s, but no label \"%s\". Give an empty prefix."
                                    .formatted(
                                            bucket.address(),
                                            Bytes.of(page.getFirst().key()),
                                            LABEL));
                        }
                    };
                    bucket.list(ROOTS, requireNone);
                    bucket.list(DataObjects.FOLDER, requireNone);
                    Documents.put(bucket, LABEL, new Label(new SecureRandom().nextLong() >>> 1, node));
                    return existing(bucket);
                })
                .requireOwner(node);
    }

    public Archive requireOwner(UUID node) {
        if (!label.node.equals(node)) {
            throw new UserError("%s belongs to another volume, %s. Give this one a prefix of its own."
                    .formatted(bucket.address(), label.node));
        }
        return this;
    }

    public Bucket bucket() {
        return bucket;
    }

    public long place() {
        return label.place;
    }

    /** The backups and holds, as a listing has them. */
    List<Bucket.Listed> roots() {
        List<Bucket.Listed> roots = new ArrayList<>();
        bucket.list(ROOTS, page -> {
            roots.addAll(page);
            if (roots.size() > MAX_ROOTS) {
                throw new UserError("%s has over %d backups. Delete some of the objects in %s by hand."
                        .formatted(bucket.address(), MAX_ROOTS, ROOTS));
            }
        });
        return roots;
    }

    /** Two listings in a row that agree, so that neither was garbled, and no root took another's place unseen. */
    List<String> steadyRoots() {
        List<String> before = null;
        for (int listing = 0; listing < 10; listing++) {
            List<String> now = roots().stream().map(Bucket.Listed::key).toList();
            if (now.equals(before)) {
                return now;
            }
            before = now;
        }
        throw new UserError("The list of backups in %s keeps changing. Try again later.".formatted(bucket.address()));
    }

    private Stream<String> namesAfter(String start) {
        return steadyRoots().stream().filter(key -> key.startsWith(start)).map(key -> key.substring(start.length()));
    }

    /** Oldest first. */
    public List<String> backupNames() {
        return namesAfter(BACKUPS).sorted().toList();
    }

    /** Oldest first. A damaged one is left out; {@link #get} says so, and it can be deleted. */
    public List<Manifest> backups() {
        return backupNames().stream()
                .flatMap(name -> unlessDamaged(name).stream())
                .toList();
    }

    public Optional<Manifest> unlessDamaged(String name) {
        try {
            return backup(name);
        } catch (BucketError e) {
            if (e.kind() != BucketError.Kind.DAMAGED) {
                throw e;
            }
            Logger.getLogger(Archive.class.getName()).warning(e.getMessage());
            return Optional.empty();
        }
    }

    public Optional<Manifest> backup(String name) {
        return NAME.matcher(name).matches() ? Documents.get(bucket, BACKUPS + name, Manifest.class) : Optional.empty();
    }

    /** With null, the newest. */
    public Manifest get(@Nullable String name) {
        return Optional.ofNullable(name)
                .or(() -> backupNames().reversed().stream().findFirst())
                .flatMap(this::backup)
                .orElseThrow(() -> noSuch("backup", name));
    }

    private UserError noSuch(String kind, @Nullable String name) {
        return new UserError(
                name == null
                        ? "There is no %s in %s.".formatted(kind, bucket.address())
                        : "There is no %s \"%s\" in %s. \"flexcache backup list\" shows them."
                                .formatted(kind, Bytes.of(name), bucket.address()));
    }

    public void put(Manifest manifest) {
        Documents.put(bucket, BACKUPS + manifest.backup().name(), manifest);
    }

    /** Its objects stay until a {@link Sweep}. */
    public void deleteBackup(String name) {
        delete(BACKUPS, "backup", name);
    }

    public void deleteHold(String writer) {
        delete(HOLDS, "hold", writer);
    }

    private void delete(String start, String kind, String name) {
        if (!NAME.matcher(name).matches() || bucket.size(start + name).isEmpty()) {
            throw noSuch(kind, name);
        }
        bucket.delete(start + name);
    }

    public Optional<Hold> hold(String writer) {
        return Documents.get(bucket, HOLDS + writer, Hold.class);
    }

    public void put(Hold hold) {
        Documents.put(bucket, HOLDS + hold.writer(), hold);
    }

    /** For its own writer, who does not mind if it is gone. */
    public void endHold(String writer) {
        bucket.delete(HOLDS + writer);
    }

    public BackupList describe() {
        return new BackupList(
                backups().stream().map(Manifest::backup).toList(),
                namesAfter(HOLDS)
                        .flatMap(writer -> hold(writer).stream())
                        .map(hold -> new BackupList.Hold(hold.writer(), hold.holder(), hold.renewed()))
                        .toList());
    }
}
