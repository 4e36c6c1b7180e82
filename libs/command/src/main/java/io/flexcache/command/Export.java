package io.flexcache.command;

import io.flexcache.admin.transfer.Source;
import io.flexcache.transfer.Copy;
import io.flexcache.transfer.folder.FolderSink;
import java.nio.file.Path;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags and the work of flexcache export, which both the command line and the origin's program offer. */
public final class Export {
    public static final String SYNOPSIS =
            "flexcache export (--data DIR | ORIGIN) --to FOLDER [--snapshot NAME] [--path PATH] [--json]";
    public static final String DESCRIPTION =
            "Copies a volume or a snapshot into a plain folder. With --data, the origin may be stopped.";

    @Option(names = "--to", paramLabel = "FOLDER", required = true, description = "A new or empty folder on this host.")
    Path to = Path.of("");

    @Option(
            names = "--snapshot",
            paramLabel = "NAME",
            description = "What to copy (default: the volume as it is when the copy starts).")
    @Nullable
    String snapshot;

    @Option(names = "--path", description = "The volume's folder to copy (default: ${DEFAULT-VALUE}).")
    String path = "/";

    /** {@code read} opens a snapshot, or with null the volume, at a path. */
    public void run(BiFunction<@Nullable String, String, Source> read, Console console) {
        try (var sink = new FolderSink(to);
                Source source = read.apply(snapshot, path)) {
            Copy.Report report = Copy.run(source, sink, console::progress);
            if (sink.ownersNotKept() > 0) {
                console.note("%d files belong to you instead of their owners. Export as root to keep owners."
                        .formatted(sink.ownersNotKept()));
            }
            console.finish("Exported", report);
        }
    }
}
