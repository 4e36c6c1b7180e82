package io.flexcache.e2e.demo;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.command.CommandLines;
import io.flexcache.e2e.cluster.LocalCluster;
import io.flexcache.e2e.cluster.pod.Folders;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Applies the examples, copies files across a WAN in both modes, and reads them back at another cache. */
@Command(name = "make demo")
public final class Demo implements Callable<Integer> {
    private static final String NAMESPACE = "default";
    private static final String VOLUME = "FlexCacheVolume";
    private static final String ORIGIN = "projects";
    private static final String WRITER = "projects-edge";
    private static final String READER = "projects-lab";
    private static final Duration ROUND_TRIP = Duration.ofMillis(64);
    private static final int MEGABITS_PER_SECOND = 200;

    @Option(names = "--from")
    @Nullable
    Path from;

    @Option(names = "--stay")
    boolean stay;

    private final long startNanos = System.nanoTime();

    public static void main(String[] args) {
        System.exit(CommandLines.install(new CommandLine(new Demo())).execute(args));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (from != null && !Files.isDirectory(from)) {
            throw new UserError("FROM must be a folder, and %s is not".formatted(from));
        }
        if (!System.getProperty("os.name").equals("Linux")) {
            throw new UserError("the demo gives each pod a loopback address, which needs Linux");
        }
        Path folder = Files.createTempDirectory("flexcache-demo");
        Sample sample = from == null ? Sample.generated(folder.resolve("sample")) : new Sample(from);
        System.out.println("""
                Real: the operator, the origin and both caches, each a process started from its pod spec; NFS; mutual TLS; the disks.
                Stand-ins for a cluster: an API server in memory, a runner for the kubelet and controllers, folders for volumes,
                a TCP relay for the WAN, and a small NFSv3 client for the kernel's.
                """);
        var cluster = new LocalCluster(folder);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            cluster.close();
            Folders.delete(folder);
        }));
        try {
            start(cluster);
            compare(cluster, sample);
        } catch (NfsException | UncheckedIOException | IllegalStateException e) {
            throw new UserError("the demo failed: " + e.getMessage(), e);
        }
        if (stay) {
            explainMounting(cluster);
            new CountDownLatch(1).await();
        }
        return 0;
    }

    private void start(LocalCluster cluster) {
        for (String file : List.of("helm/install.yaml", "examples/origin.yaml", "examples/caches.yaml")) {
            say("apply " + file);
            cluster.createFrom(NAMESPACE, file);
        }
        cluster.link(NAMESPACE, ORIGIN + "-peering").roundTrip(ROUND_TRIP).megabitsPerSecond(MEGABITS_PER_SECOND);
        say("the caches are %d ms and %d Mbit/s from the origin".formatted(ROUND_TRIP.toMillis(), MEGABITS_PER_SECOND));
        await(cluster, "FlexCacheOrigin", ORIGIN, "Ready");
        for (String cache : List.of(WRITER, READER)) {
            await(cluster, VOLUME, cache, "Ready");
            await(cluster, VOLUME, cache, "Connected");
        }
    }

    private void compare(LocalCluster cluster, Sample sample) throws IOException {
        try (NfsClient writer = cluster.export(NAMESPACE, WRITER).mount();
                NfsClient reader = cluster.export(NAMESPACE, READER).mount()) {
            say("write %s at %s, in write-around mode".formatted(sample.describe(), WRITER));
            double around = sample.copyTo(writer, "write-around").toMillis() / 1000.0;

            say("patch %s: isWritebackEnabled: true".formatted(WRITER));
            cluster.patch(VOLUME, NAMESPACE, WRITER, "{\"spec\":{\"isWritebackEnabled\":true}}");
            await(cluster, VOLUME, WRITER, "WritebackActive");
            say("write it again, in write-back mode");
            double back = sample.copyTo(writer, "write-back").toMillis() / 1000.0;

            say("read both copies at " + READER);
            sample.verify(reader, "write-back");
            sample.verify(reader, "write-around");
            say("both are identical to the source");
            System.out.printf(
                    Locale.ROOT,
                    "%nwrite-around %6.2f s%nwrite-back   %6.2f s   (%.1f times as fast)%n",
                    around,
                    back,
                    around / back);
        }
    }

    private void await(LocalCluster cluster, String kind, String name, String type) {
        JsonNode condition = cluster.awaitCondition(kind, NAMESPACE, name, type, "True");
        say("%s/%s %s=True: %s"
                .formatted(kind, name, type, condition.path("message").asText()));
    }

    private static void explainMounting(LocalCluster cluster) {
        System.out.println("\nThe cluster stays up until Ctrl-C, which deletes its data. Mount a site with:");
        for (String name : List.of(ORIGIN, WRITER, READER)) {
            LocalCluster.Export export = cluster.export(NAMESPACE, name);
            System.out.printf(
                    "  sudo mount -t nfs -o vers=4.1 %s:%s /mnt   # %s%n",
                    export.server().getHostString(), export.path(), name);
        }
        System.out.printf(
                "Unmount before you stop it. Look inside with:%n  export KUBECONFIG=%s%n  bin/flexcache status %s%n",
                cluster.kubeconfig(), WRITER);
    }

    private void say(String line) {
        System.out.printf(
                Locale.ROOT, "%5.1f s  %s%n", (System.nanoTime() - startNanos) / 1e9, ErrorLine.printable(line));
    }
}
