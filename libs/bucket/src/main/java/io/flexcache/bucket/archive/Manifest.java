package io.flexcache.bucket.archive;

import io.flexcache.admin.api.BackupInfo;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.folder.Passport;
import io.flexcache.store.image.Cut;
import io.flexcache.store.schema.StoreSchema.StoredObject;

/**
 * What makes a backup one. It is written last.
 *
 * @param identity the data folder's, as a {@code Passport} has it
 */
public record Manifest(BackupInfo backup, String writer, Cut.Point point, String identity, StoredObject contents) {
    public Passport passport() {
        return Passport.parse(identity, title());
    }

    private String title() {
        return "the backup " + backup.name();
    }

    /** It throws a {@code UserError} unless the keys are the volume's. */
    public DataObjects objectsIn(Bucket bucket, KeyFiles keys) {
        return new DataObjects(bucket, passport().keyFor(DataObjects.KEY_PURPOSE, keys, title()));
    }
}
