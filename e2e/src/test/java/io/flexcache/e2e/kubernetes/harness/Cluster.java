package io.flexcache.e2e.kubernetes.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A real Kubernetes, wherever it comes from. */
sealed interface Cluster permits NamedCluster, K3sCluster, OwnCluster {
    /** The current context is never used by itself, since the tests install, drain and delete. */
    static Cluster choose(Path folder) {
        String context = variable("CONTEXT");
        if (!context.isEmpty()) {
            return new NamedCluster(folder, context, variable("LOAD"), variable("AUDIT_LOG"));
        }
        return switch (variable("CLUSTER")) {
            case "k3s" -> new K3sCluster(folder);
            case "own" -> new OwnCluster();
            case "" -> K3sCluster.hasDocker() ? new K3sCluster(folder) : new OwnCluster();
            default ->
                throw new IllegalArgumentException("CLUSTER must be k3s or own; CONTEXT names a cluster of yours");
        };
    }

    private static String variable(String name) {
        return System.getenv().getOrDefault(name, "");
    }

    /** A file that holds this cluster's context alone. */
    Path kubeconfig();

    void load(Path imageArchive);

    /** The lines of the API server's audit log that contain a text; empty if the log cannot be had. */
    Optional<List<String>> audit(String text);

    /** A command that runs another in the network of the guest that mounts NFS; empty if the cluster has no such guest. */
    default Optional<List<String>> besideGuest() {
        return Optional.empty();
    }

    void stop();

    static List<String> linesWith(Path log, String text) {
        try (Stream<String> lines = Files.lines(log)) {
            return lines.filter(line -> line.contains(text)).toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
