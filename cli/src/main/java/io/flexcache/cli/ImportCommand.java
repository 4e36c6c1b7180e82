package io.flexcache.cli;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.transfer.Sink;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Console;
import io.flexcache.transfer.Copy;
import io.flexcache.transfer.folder.FolderSource;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "import",
        customSynopsis = "flexcache import (--data DIR | ORIGIN) --from FOLDER [--path PATH] [--overwrite] [--json]",
        description = "Copies a plain folder into a running origin's volume.")
final class ImportCommand extends AddressedCommand {
    @Option(names = "--from", paramLabel = "FOLDER", required = true, description = "A folder on this host.")
    Path from = Path.of("");

    @Option(
            names = "--path",
            description = "The volume's folder that takes its content, owner and mode (default: ${DEFAULT-VALUE}).")
    String path = "/";

    @Option(names = "--overwrite", description = "Replace files that exist, as after an import that was cut short.")
    boolean overwrite;

    ImportCommand() {
        super(Role.ORIGIN, 0);
    }

    @Override
    void run(Target target, List<String> arguments) {
        var console = new Console(spec.commandLine(), json);
        try (var source = new FolderSource(from);
                Sink sink = target.admin().transfers().write(path, overwrite)) {
            console.finish("Imported", Copy.run(source, sink, console::progress));
        }
    }
}
