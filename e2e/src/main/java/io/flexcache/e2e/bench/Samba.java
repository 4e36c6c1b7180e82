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

/** Samba, the yardstick for SMB, serving a new folder. */
final class Samba implements AutoCloseable {
    static final InetSocketAddress ADDRESS = new InetSocketAddress(Guest.HOST, 445);

    private final Child script;

    Samba(Path folder) throws IOException {
        Path shared = Files.createDirectories(folder.resolve("samba"));
        script = new Child(
                new ProcessBuilder(Checkout.file("e2e/kernel/samba").toString(), shared.toString()),
                folder.resolve("samba.log"));
        Waiting.until(
                Duration.ofSeconds(30),
                () -> Bench.listens(ADDRESS),
                () -> "Samba did not start; install samba and samba-vfs-modules:\n" + script.output());
    }

    @Override
    public void close() {
        script.stop();
    }
}
