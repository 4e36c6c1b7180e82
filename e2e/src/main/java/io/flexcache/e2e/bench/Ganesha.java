package io.flexcache.e2e.bench;

import io.flexcache.e2e.kernel.Guest;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Child;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** NFS-Ganesha, the yardstick, serving a new folder. */
final class Ganesha implements AutoCloseable {
    static final InetSocketAddress ADDRESS = new InetSocketAddress(Guest.HOST, 2049);

    private final Path exported;
    private final Child script;

    Ganesha(Path folder) throws IOException {
        this(folder, Map.of());
    }

    /** The script says which variables it takes. */
    Ganesha(Path folder, Map<String, String> variables) throws IOException {
        exported = Files.createDirectories(folder.resolve("ganesha"));
        var command = new ProcessBuilder(Checkout.file("e2e/kernel/ganesha").toString(), exported.toString());
        command.environment().putAll(variables);
        script = new Child(command, folder.resolve("ganesha.log"));
        Waiting.until(
                Duration.ofSeconds(30),
                () -> Bench.listens(ADDRESS),
                () -> "NFS-Ganesha did not start; install nfs-ganesha, nfs-ganesha-vfs and rpcbind:\n"
                        + script.output());
    }

    /** For libnfs. */
    String url() {
        return "nfs://%s%s?nfsport=%d&mountport=20048".formatted(Guest.HOST, exported, ADDRESS.getPort());
    }

    long pid() {
        return ProcessHandle.of(script.pid())
                .orElseThrow()
                .children()
                .filter(child -> child.info().command().orElse("").contains("ganesha"))
                .findAny()
                .orElseThrow()
                .pid();
    }

    @Override
    public void close() {
        script.stop();
    }
}
