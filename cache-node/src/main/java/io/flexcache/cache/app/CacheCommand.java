package io.flexcache.cache.app;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.server.CacheSurface;
import io.flexcache.admin.server.OperationMetrics;
import io.flexcache.admin.server.QosMetrics;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.startup.NodeCommand;
import io.flexcache.admin.startup.RunningNode;
import io.flexcache.admin.stop.OrderlyStop;
import io.flexcache.cache.CacheNode;
import io.flexcache.cache.stop.CacheDeparture;
import io.flexcache.nfs.Export;
import io.flexcache.nfs.NfsServer;
import io.flexcache.store.crypto.KeyFiles;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** flexcache cache. */
@QuarkusMain
@Command(name = "flexcache cache", description = "Runs a cache in the foreground.")
public final class CacheCommand extends NodeCommand {
    @Option(
            names = "--writeback",
            negatable = true,
            description = "Acknowledge writes from this disk (default: as it last was; at first, no).")
    @Nullable
    Boolean writeback;

    @Option(names = "--offer-file", paramLabel = "FILE", description = "What flexcache offer printed. Needed once.")
    @Nullable
    Path offerFile;

    @Option(
            names = "--origin",
            paramLabel = "H:P",
            description = "Where to reach the origin, in place of the offer's address.")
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
    protected Map<String, String> flagged() {
        return writeback == null ? Map.of() : Map.of(Setting.WRITEBACK.key(), writeback.toString());
    }

    @Override
    protected RunningNode start(Settings settings, MeterRegistry metrics, Consumer<AutoCloseable> opened) {
        var node = CacheNode.start(
                data(), settings.number(Setting.SIZE), offerFile, origin, settings.cache(), keys().as(KeyFiles::new));
        opened.accept(node);
        node.compress(settings.isOn(Setting.COMPRESSION));
        var nfs = NfsServer.start(
                node.volume(),
                nfsAddress(),
                settings.export(Export::of),
                new OperationMetrics(metrics)::record,
                settings.duration(Setting.NFS_LEASE));
        opened.accept(nfs);
        settings.limit(nfs::limit);
        nfs.delays().forEach((limit, delays) -> QosMetrics.publish(metrics, limit, delays));
        QosMetrics.publish(metrics, "wan", node.cache().wanDelays());
        Consumer<Settings> apply = changed -> {
            node.admin().apply(changed.cache());
            node.grow(changed.number(Setting.SIZE));
            nfs.update(changed.export(Export::of));
            changed.limit(nfs::limit);
            nfs.setLease(changed.duration(Setting.NFS_LEASE));
            node.compress(changed.isOn(Setting.COMPRESSION));
        };
        return new RunningNode(
                new CacheSurface(node.admin()),
                nfs.address(),
                null,
                apply,
                CacheDeparture.of(node.cache()),
                new OrderlyStop.Clients(nfs::connections, nfs::close));
    }
}
