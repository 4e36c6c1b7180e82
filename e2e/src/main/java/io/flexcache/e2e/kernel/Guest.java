package io.flexcache.e2e.kernel;

import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Child;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** A script of {@code e2e/kernel/scripts}, running in a Linux kernel of its own. */
public final class Guest {
    /** Where the guest finds the servers. */
    public static final String HOST = "192.0.2.1";

    private final Path folder;
    private final Duration patience;
    private final Child child;

    /** The folder is the guest's {@code /run/out}. A node among the arguments stands for its NFS port. */
    public Guest(Path folder, Duration patience, String script, Object... arguments) {
        this.folder = folder;
        this.patience = patience;
        var command = new ArrayList<>(List.of(
                Checkout.file("e2e/kernel/linux-client").toString(),
                folder.toString(),
                Checkout.file("e2e/kernel/scripts/" + script + ".sh").toString()));
        for (Object argument : arguments) {
            command.add(String.valueOf(
                    argument instanceof NodeProcess node ? node.nfsAddress().getPort() : argument));
        }
        var builder = new ProcessBuilder(command);
        builder.environment().put("GUEST_TIMEOUT_S", String.valueOf(patience.toSeconds()));
        this.child = new Child(builder, folder.resolve("log"));
    }

    /** Gives this machine one more address in the guest's network, for a server that needs a well-known port to itself. */
    public static String address(int last) {
        String address = "192.0.2." + last;
        Run.of(new ProcessBuilder("ip", "addr", "replace", address + "/24", "dev", "lan"), "")
                .output();
        return address;
    }

    /** Waits until the script reaches the step. */
    public void awaitStep(String step) {
        Path reached = folder.resolve(step + ".reached");
        await(() -> Files.exists(reached));
        if (!Files.exists(reached)) {
            throw new IllegalStateException("the guest ended before step " + step + ":\n" + child.output());
        }
    }

    /** Waits until the script reaches the step, acts, and lets it go on. */
    public void meet(String step, Runnable action) throws IOException {
        awaitStep(step);
        action.run();
        Files.createFile(folder.resolve(step + ".done"));
    }

    /** What the script reported, once it has ended. It must have succeeded. */
    public Map<String, String> results() {
        await(() -> false);
        if (child.exitStatus().orElseThrow() != 0) {
            throw new IllegalStateException("the guest's script failed:\n" + child.output());
        }
        return child.output()
                .lines()
                .map(line -> line.split("=", 2))
                .filter(parts -> parts.length == 2)
                .collect(Collectors.toMap(parts -> parts[0], parts -> parts[1]));
    }

    private void await(BooleanSupplier early) {
        Waiting.until(
                patience.plusMinutes(1),
                () -> early.getAsBoolean() || child.exitStatus().isPresent(),
                () -> "the guest did not end");
    }
}
