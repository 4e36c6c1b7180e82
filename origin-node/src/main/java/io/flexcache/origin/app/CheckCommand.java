package io.flexcache.origin.app;

import io.flexcache.node.startup.KeyOptions;
import io.flexcache.store.folder.Check;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.volume.UserError;
import io.flexcache.volume.VolumeException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** flexcache check. It needs the store, so it ships with the origin, and takes a cache's folder as well. */
@Command(
        name = "flexcache check",
        description = "Checks a stopped node's folder, and names the paths that are damaged.")
final class CheckCommand implements Callable<Integer> {
    @Option(names = "--data", paramLabel = "DIR", required = true, description = "The node's data folder.")
    Path data = Path.of("");

    @Option(
            names = "--accept-loss",
            description =
                    "If the log has lost changes that were durable, let the node go on from the state before them. What follows them is moved to the folder \"damaged\".")
    boolean acceptLoss;

    @Mixin
    KeyOptions keys = new KeyOptions();

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Shows this help.")
    boolean help;

    static int execute(String... arguments) {
        return new CommandLine(new CheckCommand()).execute(arguments);
    }

    @Override
    public Integer call() {
        try {
            if (acceptLoss) {
                OpenNode.acceptLoss(data, keys.files())
                        .ifPresent(loss -> System.out.printf("Gave up the latest changes: %s.%n", loss));
            }
            Check.Report report = Check.run(data, keys.files());
            report.problems().forEach(System.out::println);
            System.out.printf(
                    "Checked %d inodes and %d bytes; problems: %d%n",
                    report.inodes(), report.bytes(), report.problems().size());
            return report.problems().isEmpty() ? 0 : 1;
        } catch (UserError | VolumeException e) {
            System.err.println("flexcache: " + e.getMessage());
            return 1;
        }
    }
}
