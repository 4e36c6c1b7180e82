package io.flexcache.origin.app;

import io.flexcache.admin.client.AdminClient;
import io.flexcache.command.Console;
import io.flexcache.command.Export;
import io.flexcache.command.ProductVersion;
import io.flexcache.node.startup.KeyOptions;
import io.flexcache.origin.transfer.StoppedOrigin;
import io.flexcache.store.folder.DataFolder;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** flexcache export --data. A stopped origin's folder needs the store, so it ships with the origin. */
@Command(
        name = "flexcache export",
        mixinStandardHelpOptions = true,
        versionProvider = ProductVersion.class,
        customSynopsis = Export.SYNOPSIS,
        description = Export.DESCRIPTION)
final class ExportCommand implements Runnable {
    @Option(names = "--data", paramLabel = "DIR", required = true, description = "The origin's data folder.")
    Path data = Path.of("");

    @Mixin
    KeyOptions keys = new KeyOptions();

    @Option(names = "--json", description = "Print JSON, for scripts.")
    boolean json;

    @Mixin
    Export export = new Export();

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public void run() {
        var console = new Console(spec.commandLine(), json);
        export.run(
                (snapshot, path) -> DataFolder.isInUse(data)
                        ? AdminClient.of(data).transfers().read(snapshot, path)
                        : StoppedOrigin.read(data, keys.files(), snapshot, path, console::note),
                console);
    }
}
