package io.flexcache.origin.app;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.BackupInfo;
import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.settings.Setting;
import io.flexcache.bucket.archive.Archive;
import io.flexcache.bucket.backup.Meter;
import io.flexcache.bucket.backup.Restoring;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.bucket.s3.BucketAccess;
import io.flexcache.origin.Papers;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A restore, as the command and the origin's flags both ask for it. */
record RestoreOrder(
        BucketAddress from, BucketAccess access, @Nullable String backup, boolean thin, boolean isClone) {
    static final String THIN = "Leave the data in the bucket until it is read. A tiered volume is always restored so.";
    static final String CLONE = "Make another volume, without the source's caches, mirrors and bucket.";

    private static final String SETTINGS = "origin-settings.json";
    /** What the flags of the last leader were says nothing here. */
    private static final String GIVEN = "origin-given.json";

    private static final List<Setting> OF_THE_SOURCE =
            List.of(Setting.BUCKET, Setting.BACKUP_SCHEDULE, Setting.TIERED_SIZE, Setting.BRING_BACK);

    BackupInfo run(Path data, KeyFiles keys, Meter progress) {
        try (var bucket = new Bucket(from, access)) {
            return new Restoring(
                            Archive.existing(bucket),
                            new Restoring.Order(data, keys, backup, thin, isClone, this::fitted),
                            progress)
                    .run();
        }
    }

    private Map<String, byte[]> fitted(Map<String, byte[]> files) {
        var kept = new TreeMap<>(files);
        kept.remove(GIVEN);
        if (isClone) {
            Papers.FILES.forEach(kept::remove);
            kept.computeIfPresent(SETTINGS, (_, stored) -> withoutTheSources(stored));
        }
        return kept;
    }

    private static byte[] withoutTheSources(byte[] settings) {
        try {
            var json = (ObjectNode) AdminJson.MAPPER.readTree(settings);
            OF_THE_SOURCE.forEach(setting -> json.remove(setting.key()));
            return json.toPrettyString().getBytes(StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UserError("The backup's settings are not JSON.", e);
        }
    }
}
