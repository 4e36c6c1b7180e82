package io.flexcache.cli;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.SalvagedFile;
import io.flexcache.admin.text.Sizes;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Table;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "salvage",
        customSynopsis = "flexcache salvage (--data DIR --to FOLDER | VOLUME)",
        description = "Copies out the files that revokes set aside. They keep their paths.")
final class SalvageCommand extends AddressedCommand {
    /** On the pod's own claim, which outlives the pod. */
    private static final String IN_POD = "/var/lib/flexcache/salvage";

    @Option(
            names = "--to",
            paramLabel = "FOLDER",
            description = "A folder on the node's host (default in a pod: " + IN_POD + ").")
    @Nullable
    Path to;

    SalvageCommand() {
        super(Role.CACHE, 0);
    }

    @Override
    void run(Target target, List<String> arguments) {
        if (to == null && data != null) {
            throw usage("say where with --to FOLDER");
        }
        String folder = to == null ? IN_POD : to.toAbsolutePath().toString();
        List<SalvagedFile> files = target.admin().salvage(folder);
        var table = new Table().row("PATH", "SIZE", "MISSING RANGES");
        files.forEach(
                file -> table.row(file.path(), Sizes.format(file.size()), String.join(",", file.missingRanges())));
        print(files, files.isEmpty() ? List.of("Nothing is set aside.") : table.lines());
        if (!files.isEmpty()) {
            note(target.howToFetch(folder));
        }
    }
}
