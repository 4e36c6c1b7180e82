package io.flexcache.e2e.kubernetes.harness;

import io.flexcache.e2e.cluster.pod.Folders;
import io.flexcache.e2e.node.Checkout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The cluster of e2e/cluster/own-cluster. Its logs stay in target/cluster until the next run. */
final class OwnCluster implements Cluster {
    private static final Path HOME = Checkout.file("target/cluster");

    OwnCluster() {
        if (Files.exists(HOME)) {
            stop();
            Folders.delete(HOME);
        }
        // Its processes would outlive an interrupted run.
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
        System.out.print(Tools.run(script(), "up", HOME.toString()).output());
    }

    private static String script() {
        return Checkout.file("e2e/cluster/own-cluster").toString();
    }

    @Override
    public Path kubeconfig() {
        return HOME.resolve("kubeconfig");
    }

    @Override
    public void load(Path imageArchive) {
        Tools.run(script(), "load", HOME.toString(), imageArchive.toString()).output();
    }

    @Override
    public Optional<List<String>> audit(String text) {
        return Optional.of(Cluster.linesWith(HOME.resolve("log/audit.log"), text));
    }

    @Override
    public Optional<List<String>> besideGuest() {
        return Optional.of(List.of(script(), "run", HOME.toString()));
    }

    @Override
    public void stop() {
        Tools.run(script(), "down", HOME.toString()).output();
    }
}
