package io.flexcache.e2e.bench;

import io.flexcache.admin.api.BackupInfo;
import io.flexcache.admin.api.BackupRequest;
import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.text.Addresses;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.S3Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** Backups, restores and cold reads beside rclone, and what a small change costs the next backup. */
final class BucketRates {
    private static final int MIB = 1 << 20;
    private static final int FILES = 32;
    private static final int FILE_MIB = 64;
    private static final int MEGABITS = 1000;
    private static final Duration ROUND_TRIP = Duration.ofMillis(2);
    private static final int READERS = 4;
    private static final int ROUNDS = 3;
    private static final String OURS = "FlexCache, just started";
    private static final String WARM = "FlexCache, warm";
    private static final String PEER = "rclone";

    private final Path folder;
    private final S3Server server;

    private BucketRates(Path folder, S3Server server) {
        this.folder = folder;
        this.server = server;
    }

    static String measure(Path folder) throws IOException {
        try (var server = new S3Server(folder.resolve("s3"));
                Link link = Link.to(server.address()).roundTrip(ROUND_TRIP).megabitsPerSecond(MEGABITS)) {
            var bench = new BucketRates(folder, server);
            return String.join(
                    "\n",
                    bench.rates("MiB a second, at 1 Gbit/s", FILES / 2, "http://" + Addresses.format(link.address())),
                    bench.rates("MiB a second, on loopback", FILES, server.endpoint()),
                    bench.increments());
        }
    }

    private NodeProcess origin(String name, String size) {
        return Pod.around(NodeProcess.origin(folder.resolve(name))).size(size).environment(S3Server.ENVIRONMENT);
    }

    private void rclone(String endpoint, String... arguments) {
        var command = new ArrayList<>(List.of(S3Server.program("rclone"), "--config", "/dev/null"));
        command.addAll(List.of(arguments));
        var builder = new ProcessBuilder(command);
        builder.environment()
                .putAll(Map.of(
                        "RCLONE_S3_PROVIDER",
                        "Minio",
                        "RCLONE_S3_ENDPOINT",
                        endpoint,
                        "RCLONE_S3_ACCESS_KEY_ID",
                        S3Server.KEYS.accessKeyId(),
                        "RCLONE_S3_SECRET_ACCESS_KEY",
                        S3Server.KEYS.secretAccessKey()));
        builder.environment().remove("AWS_CA_BUNDLE");
        Run.of(builder, "").output();
    }

    private static void shell(String... command) {
        Run.of(new ProcessBuilder(command), "").output();
    }

    private static double rate(int files, Runnable work) {
        shell("sync");
        return files * FILE_MIB / Bench.seconds(work);
    }

    private String rates(String corner, int count, String endpoint) throws IOException {
        var table = new Table(corner);
        Path files = Files.createDirectories(folder.resolve("files"));
        for (int file = 0; file < count; file++) {
            Files.write(files.resolve("f" + file), Bench.random(FILE_MIB * MIB));
        }
        try (NodeProcess origin = origin("origin", "4Gi").start()) {
            Run.flexcache("import", "--data", origin.data(), "--from", files).output();
            for (int round = 0; round < ROUNDS; round++) {
                round(table, origin.killAndRestart(), count, endpoint, "round-" + round);
            }
        }
        shell("rm", "-rf", files.toString(), folder.resolve("origin").toString());
        table.ratioByRound("**FlexCache ÷ rclone**, just started", OURS, PEER);
        table.ratioByRound("**FlexCache ÷ rclone**, warm", WARM, PEER);
        return table.markdown();
    }

    private void round(Table table, NodeProcess origin, int count, String endpoint, String name) {
        var prefix = new BucketAddress(server.prefix(name + "/ours").url(), endpoint, "");
        String all = ":s3:" + S3Server.BUCKET + "/" + name;
        String theirs = all + "/theirs";
        Path out = folder.resolve("out");
        table.put(
                PEER,
                "full backup",
                rate(
                        count,
                        () -> rclone(endpoint, "copy", folder.resolve("files").toString(), theirs)));
        for (String row : List.of(OURS, WARM)) {
            var to = new BucketAddress(prefix.url() + (row.equals(OURS) ? "" : "-again"), endpoint, "");
            table.put(
                    row,
                    "full backup",
                    rate(count, () -> origin.admin().backups().create(new BackupRequest(to, S3Server.KEYS, null))));
        }
        table.put(PEER, "restore", rate(count, () -> {
            rclone(endpoint, "copy", theirs, out.toString());
            shell("sync", "--file-system", out.toString());
        }));
        shell("rm", "-rf", out.toString());
        table.put(
                OURS,
                "restore",
                rate(
                        count,
                        () -> Run.of(S3Server.backup(prefix, "restore", "--data", out), "")
                                .output()));
        shell("rm", "-rf", out.toString());
        table.put(
                PEER,
                "cold read",
                rate(count, () -> rclone(endpoint, "cat", "--discard", "--checkers", String.valueOf(READERS), theirs)));
        try (NodeProcess thin = S3Server.using(origin("out", "4Gi"), prefix)
                .flags(
                        "--restore-from",
                        prefix.url(),
                        "--restore-endpoint",
                        endpoint,
                        "--restore-thin",
                        "--tiered-size",
                        "1Ti")
                .start()) {
            int half = count / 2;
            table.put(
                    OURS,
                    "cold read",
                    rate(half, () -> Bench.inParallel(READERS, 0, half, file -> read(thin, "f" + file))));
            table.put(
                    WARM,
                    "cold read",
                    rate(half, () -> Bench.inParallel(READERS, 0, half, file -> read(thin, "f" + (half + file)))));
        }
        shell("rm", "-rf", out.toString());
        rclone(server.endpoint(), "delete", all);
    }

    private static void read(NodeProcess origin, String name) {
        try (NfsClient nfs = NfsClient.mount(origin.nfsAddress(), NfsClient.Options.HARD)) {
            FileHandle file = nfs.lookup(name);
            for (long piece = 0; piece < FILE_MIB; piece++) {
                if (nfs.readAndDiscard(file, piece * MIB, MIB) != MIB) {
                    throw new IllegalStateException(name + " is short");
                }
            }
        }
    }

    private String increments() throws IOException {
        long total = 10L << 30;
        var table = new Table("After 1% of 10 GiB was overwritten at random");
        var random = new Random(1);
        try (NodeProcess origin = S3Server.using(origin("large", "16Gi"), server.prefix("large"))
                        .start();
                NfsClient nfs = NfsClient.mount(origin.nfsAddress(), NfsClient.Options.HARD)) {
            FileHandle file = nfs.create(nfs.root(), "large");
            for (long offset = 0; offset < total; offset += MIB) {
                nfs.writeUnstable(file, offset, Bench.random(MIB));
            }
            nfs.commit(file);
            origin.admin().backups().create(BackupRequest.OWN);
            for (int piece : List.of(MIB, 64 << 10, 4 << 10)) {
                Stream.generate(() -> random.nextLong(total / piece) * piece)
                        .limit(total / 100 / piece)
                        .forEach(offset -> nfs.writeUnstable(file, offset, Bench.random(piece)));
                nfs.commit(file);
                BackupInfo next = origin.admin().backups().create(BackupRequest.OWN);
                table.put(
                        "% that the next backup uploads",
                        "in pieces of %d KiB".formatted(piece >> 10), 100.0 * next.uploadedBytes() / total);
            }
            return table.markdown()
                    + "\nThe origin's resident memory peaked at %s MiB.\n"
                            .formatted(Table.format(Bench.peakMebibytes(origin.pid())));
        }
    }
}
