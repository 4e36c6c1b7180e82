package io.flexcache.cache.app;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.cache.CacheNode;
import io.flexcache.cache.admin.CacheSurface;
import io.flexcache.node.identity.IdentityPart;
import io.flexcache.node.metrics.QosMetrics;
import io.flexcache.node.replica.SalvageNote;
import io.flexcache.node.startup.NodeCommand;
import io.flexcache.node.startup.RunningNode;
import io.flexcache.store.folder.DataFolder;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** flexcache cache. */
@QuarkusMain
@Command(name = "flexcache cache", description = "Runs a cache in the foreground.")
public final class CacheCommand extends NodeCommand {
    @Option(names = "--offer-file", paramLabel = "FILE", description = "What flexcache offer printed. Needed once.")
    @Nullable
    Path offerFile;

    @Option(
            names = "--origin",
            paramLabel = "H:P,...",
            description = "Where to reach the origin, or each of its replicas, in place of the offer's address.")
    @Nullable
    String origin;

    public static void main(String[] args) {
        new CacheCommand().launch(args);
    }

    @Override
    protected String firstSize() {
        return "10Gi";
    }

    @Override
    protected Role role() {
        return Role.CACHE;
    }

    @Override
    protected RunningNode start(
            Supplier<DataFolder> folder, Settings settings, MeterRegistry metrics, Consumer<AutoCloseable> opened) {
        var node = CacheNode.start(folder, settings.number(Setting.SIZE), offerFile, origin, settings.cache());
        opened.accept(node);
        node.folder().apply(settings);
        QosMetrics.publish(metrics, "wan", node.wanDelays());
        return new RunningNode(
                node.folder(),
                node.volume(),
                node.identities(),
                IdentityPart.NONE,
                new CacheSurface(node.admin(), new SalvageNote(data())),
                null,
                changed -> node.admin().apply(changed.cache()),
                node.departure());
    }
}
