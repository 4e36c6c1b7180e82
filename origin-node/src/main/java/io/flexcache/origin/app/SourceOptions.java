package io.flexcache.origin.app;

import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.client.TlsTransport;
import io.flexcache.admin.text.Addresses;
import io.flexcache.admin.transfer.Batch;
import io.flexcache.admin.transfer.Item;
import io.flexcache.admin.transfer.Source;
import io.flexcache.node.admin.AdminToken;
import io.flexcache.transfer.folder.FolderSource;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that give a new origin its first content. */
final class SourceOptions {
    private static final String HTTPS = "https://";

    @Option(
            names = "--fill-from",
            paramLabel = "FOLDER",
            description = "Start a new origin as a copy of a plain folder.")
    @Nullable
    Path folder;

    @Option(
            names = "--clone-from",
            paramLabel = "DIR|H:P",
            description =
                    "Start a new origin as a copy of a running one's snapshot: its data folder, or its admin address. With https:// in front, one too old for TLS is refused.")
    @Nullable
    String origin;

    @Option(names = "--clone-snapshot", paramLabel = "NAME", description = "The snapshot to clone.")
    @Nullable
    String snapshot;

    @Option(
            names = "--clone-token-file",
            paramLabel = "FILE",
            description = "The admin token, when --clone-from is an address.")
    @Nullable
    Path tokenFile;

    /** Null without any of the flags. */
    @Nullable
    Supplier<Source> source(Path data) {
        Path plain = folder;
        String other = origin;
        if ((other == null) != (snapshot == null) || (plain != null && other != null)) {
            throw new UserError("give either --fill-from, or --clone-from with --clone-snapshot");
        }
        if (plain != null
                && data.toAbsolutePath()
                        .normalize()
                        .startsWith(plain.toAbsolutePath().normalize())) {
            throw new UserError(
                    "the data folder %s lies within %s, and would be copied into itself".formatted(data, plain));
        }
        return plain != null
                ? () -> new FolderSource(plain)
                : other == null ? null : () -> whole(admin(other).transfers().read(snapshot, "/"));
    }

    private AdminClient admin(String other) {
        if (tokenFile == null) {
            return AdminClient.of(Path.of(other));
        }
        boolean insists = other.startsWith(HTTPS);
        String address = Addresses.format(Addresses.parse(insists ? other.substring(HTTPS.length()) : other));
        String token = AdminToken.read(tokenFile);
        return new AdminClient(insists ? new TlsTransport(address, token) : TlsTransport.ifOffered(address, token));
    }

    /** Damage must not turn into zeros that the clone would serve as data. */
    private static Source whole(Source source) {
        return new Source() {
            @Override
            public Batch next() {
                Batch batch = source.next();
                if (batch.items().stream().anyMatch(Item.Loss.class::isInstance)) {
                    throw new UserError(
                            "the snapshot has damaged data; flexcache export names it, and copies the rest");
                }
                return batch;
            }

            @Override
            public void close() {
                source.close();
            }
        };
    }
}
