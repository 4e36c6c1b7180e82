package io.flexcache.origin.app;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.api.BackupInfo;
import io.flexcache.admin.api.BackupList;
import io.flexcache.admin.api.BackupRequest;
import io.flexcache.admin.api.BackupVerdict;
import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.bucket.archive.Archive;
import io.flexcache.bucket.archive.Manifest;
import io.flexcache.bucket.backup.Meter;
import io.flexcache.bucket.backup.Verifying;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.bucket.s3.BucketAccess;
import io.flexcache.command.BackupReports;
import io.flexcache.command.Console;
import io.flexcache.command.ProductVersion;
import io.flexcache.node.startup.KeyOptions;
import io.flexcache.store.folder.DataFolder;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.logging.ConsoleHandler;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** flexcache backup with --bucket. It needs the AWS SDK, and a restore needs the store, so it ships with the origin. */
@Command(
        name = "flexcache backup",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = ProductVersion.class,
        usageHelpWidth = 110,
        description = BackupReports.DESCRIPTION,
        footer = "%nThe keys come from the usual AWS variables or files, and a private authority from AWS_CA_BUNDLE.")
final class BackupCommand {
    private static final String RUNNING = "The folder of an origin that runs on this host.";

    @Spec
    CommandSpec spec = CommandSpec.create();

    /** The flags that name a prefix. */
    static final class Where {
        @Option(
                names = "--bucket",
                paramLabel = "s3://NAME/PREFIX",
                required = true,
                description = "Where the backups are.")
        String url = "";

        @Option(
                names = "--endpoint",
                paramLabel = "URL",
                description = "The S3 service (default: AWS_ENDPOINT_URL, or Amazon's).")
        String endpoint = Stream.of("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL")
                .flatMap(name -> Stream.ofNullable(System.getenv(name)))
                .findFirst()
                .orElse("");

        @Option(names = "--region", description = "The bucket's region (default: AWS_REGION).")
        String region = requireNonNullElse(System.getenv("AWS_REGION"), "");

        @Option(names = "--json", description = "Print JSON, for scripts.")
        boolean json;

        BucketAddress address() {
            return new BucketAddress(url, endpoint, region);
        }

        BackupRequest request(@Nullable String name) {
            return new BackupRequest(address(), BucketAccess.usual().resolved(), name);
        }
    }

    /** Until Quarkus starts, which it never does here, it has every level logged, and that is each byte of HTTP. */
    static void logWarningsOnly() {
        Logger root = Logger.getLogger("");
        List.of(root.getHandlers()).forEach(root::removeHandler);
        root.setLevel(Level.WARNING);
        var handler = new ConsoleHandler();
        handler.setFormatter(new Formatter() {
            @Override
            public String format(LogRecord record) {
                return formatMessage(record) + System.lineSeparator();
            }
        });
        root.addHandler(handler);
    }

    private BackupReports reports(Where where) {
        return new BackupReports(new Console(spec.commandLine(), where.json));
    }

    @Command(name = "create", description = BackupReports.CREATE)
    void create(
            @Option(names = "--data", paramLabel = "DIR", required = true, description = RUNNING) Path data,
            @Mixin Where where) {
        reports(where).create(AdminClient.of(data), where.request(null));
    }

    @Command(name = "list", description = BackupReports.LIST)
    void list(
            @Option(names = "--data", paramLabel = "DIR", description = RUNNING + " It need not be given.") @Nullable
                    Path data,
            @Mixin Where where) {
        if (data != null && DataFolder.isInUse(data)) {
            reports(where).list(AdminClient.of(data).backups().list(where.request(null)));
            return;
        }
        try (var bucket = new Bucket(where.address(), BucketAccess.usual())) {
            reports(where)
                    .list(Archive.find(bucket).map(Archive::describe).orElse(new BackupList(List.of(), List.of())));
        }
    }

    @Command(name = "verify", description = BackupReports.VERIFY)
    void verify(
            @Option(
                            names = "--data",
                            paramLabel = "DIR",
                            description = RUNNING + " Without one, an encrypted backup needs its key.")
                    @Nullable
                    Path data,
            @Mixin Where where,
            @Mixin KeyOptions keys,
            @Parameters(arity = "0..1", paramLabel = "BACKUP") @Nullable String name) {
        BackupReports reports = reports(where);
        if (data != null && DataFolder.isInUse(data)) {
            reports.verify(AdminClient.of(data), where.request(name));
            return;
        }
        try (var bucket = new Bucket(where.address(), BucketAccess.usual())) {
            Manifest backup = Archive.existing(bucket).get(name);
            var meter = new Meter();
            var verifying = new Verifying(backup.objectsIn(bucket, keys.files()), meter, _ -> {});
            BackupVerdict verdict = reports.reporting(() -> verifying.run(backup), line("Verifying", meter));
            if (!verdict.problems().isEmpty()) {
                reports.console().note("Run it again with --data, or the origin's next backups use the same objects.");
            }
            reports.verdict(verdict);
        }
    }

    private static Supplier<String> line(String work, Meter meter) {
        return () -> BackupReports.progress(work, meter.doneBytes(), meter.totalBytes());
    }

    @Command(name = "delete", description = BackupReports.DELETE)
    void delete(
            @Option(names = "--data", paramLabel = "DIR", required = true, description = RUNNING) Path data,
            @Mixin Where where,
            @Parameters(paramLabel = "BACKUP") String name) {
        reports(where).delete(AdminClient.of(data), where.request(name));
    }

    @Command(name = "release", description = BackupReports.RELEASE)
    void release(
            @Option(names = "--data", paramLabel = "DIR", required = true, description = RUNNING) Path data,
            @Mixin Where where,
            @Option(names = "--yes", description = "Its holder is gone for good.") boolean confirmed,
            @Parameters(paramLabel = "HOLD") String name) {
        reports(where).release(AdminClient.of(data), where.request(name), confirmed);
    }

    @Command(name = "restore", description = BackupReports.RESTORE)
    void restore(
            @Option(
                            names = "--data",
                            paramLabel = "NEW_DIR",
                            required = true,
                            description = "The new folder. A restore that was cut short goes on in it.")
                    Path data,
            @Mixin Where where,
            @Mixin KeyOptions keys,
            @Option(names = "--thin", description = RestoreOrder.THIN) boolean thin,
            @Option(names = "--clone", description = RestoreOrder.CLONE) boolean isClone,
            @Parameters(arity = "0..1", paramLabel = "BACKUP") @Nullable String name) {
        BackupReports reports = reports(where);
        var order = new RestoreOrder(where.address(), BucketAccess.usual(), name, thin, isClone);
        var meter = new Meter();
        BackupInfo backup = reports.reporting(() -> order.run(data, keys.files(), meter), line("Restoring", meter));
        reports.console()
                .print(
                        backup,
                        List.of("Restored the backup %s. Start it with: flexcache origin --data %s"
                                .formatted(backup.name(), data)));
        if (thin || backup.tiered()) {
            reports.console().note("Its data stays in the bucket, so the origin needs the keys too.");
        }
        reports.warn(backup);
    }
}
