package io.flexcache.origin.app;

import io.flexcache.admin.api.BucketAddress;
import io.flexcache.bucket.backup.Meter;
import io.flexcache.bucket.backup.Restoring;
import io.flexcache.bucket.s3.BucketAccess;
import io.flexcache.command.BackupReports;
import io.flexcache.command.Progress;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags with an origin's keys for buckets, and those that start it from a backup. */
final class BucketOptions {
    private static final Logger LOG = Logger.getLogger(BucketOptions.class.getName());

    @Option(
            names = "--bucket-keys",
            paramLabel = "DIR",
            description =
                    "A folder with the files AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and perhaps ca.crt (default: the usual AWS variables and files).")
    @Nullable
    Path keys;

    @Option(
            names = "--restore-from",
            paramLabel = "s3://NAME/PREFIX",
            description = "Start a new origin from a backup there.")
    @Nullable
    String url;

    @Option(
            names = "--restore-endpoint",
            paramLabel = "URL",
            description = "The S3 service of that bucket (default: Amazon's).")
    String endpoint = "";

    @Option(names = "--restore-region", paramLabel = "REGION", description = "Its region.")
    String region = "";

    @Option(names = "--restore-backup", paramLabel = "NAME", description = "The backup (default: the newest).")
    @Nullable
    String backup;

    @Option(names = "--restore-thin", description = RestoreOrder.THIN)
    boolean thin;

    @Option(names = "--restore-as-clone", description = RestoreOrder.CLONE)
    boolean isClone;

    BucketAccess access() {
        return keys == null ? BucketAccess.usual() : BucketAccess.in(keys);
    }

    boolean restores() {
        if (url == null && (backup != null || thin || isClone || !endpoint.isEmpty() || !region.isEmpty())) {
            throw new UserError("the flags that begin with --restore need --restore-from");
        }
        return url != null;
    }

    /** A folder that is a node's already is left as it is. */
    void restore(Path data, KeyFiles keyFiles, boolean isReplica) {
        if (url == null) {
            return;
        }
        if (isReplica) {
            throw new UserError(
                    "--restore-from does not go with --replica; restore one folder, and then give it replicas");
        }
        if (Restoring.isDue(data)) {
            var order = new RestoreOrder(new BucketAddress(url, endpoint, region), access(), backup, thin, isClone);
            var progress = new Meter();
            Progress.await(
                    "restore",
                    null,
                    () -> LOG.info("Restored the backup "
                            + order.run(data, keyFiles, progress).name()),
                    () -> LOG.info(BackupReports.progress("Restoring", progress.doneBytes(), progress.totalBytes())));
        }
    }
}
