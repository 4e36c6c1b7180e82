package io.flexcache.origin.app;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.server.OperationMetrics;
import io.flexcache.admin.server.OriginSurface;
import io.flexcache.admin.server.QosMetrics;
import io.flexcache.admin.server.QuotaMetrics;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.startup.NodeCommand;
import io.flexcache.admin.startup.RunningNode;
import io.flexcache.admin.stop.Departure;
import io.flexcache.admin.stop.OrderlyStop;
import io.flexcache.admin.text.Addresses;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.admin.transfer.Source;
import io.flexcache.nfs.Export;
import io.flexcache.nfs.NfsServer;
import io.flexcache.origin.OriginNode;
import io.flexcache.store.crypto.KeyFiles;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** flexcache origin. */
@QuarkusMain
@Command(name = "flexcache origin", description = "Runs an origin in the foreground.")
public final class OriginCommand extends NodeCommand {
    @Option(names = "--peering", paramLabel = "H:P", description = "Where caches connect (default: ${DEFAULT-VALUE}).")
    String peering = "127.0.0.1:7480";

    @Option(
            names = "--advertise",
            paramLabel = "H:P",
            description = "The address that offers carry (default: --peering).")
    @Nullable
    String advertised;

    @Option(
            names = "--peering-lease",
            paramLabel = "DURATION",
            description =
                    "How long a cut-off cache serves its copies, and writers wait for it (default: as it last was; at first, 10s).")
    @Nullable
    String peeringLease;

    @Mixin
    SourceOptions content = new SourceOptions();

    public static void main(String[] args) {
        if (Boolean.getBoolean("flexcache.check")) {
            System.exit(CheckCommand.execute(args));
        }
        if (Boolean.getBoolean("flexcache.export")) {
            System.exit(ErrorLine.install(new CommandLine(new ExportCommand())).execute(args));
        }
        new OriginCommand().launch(args);
    }

    @Override
    protected String firstSize() {
        return "100Gi";
    }

    @Override
    protected Role role() {
        return Role.ORIGIN;
    }

    @Override
    protected Map<String, String> flagged() {
        return peeringLease == null ? Map.of() : Map.of(Setting.PEERING_LEASE.key(), peeringLease);
    }

    @Override
    protected RunningNode start(Settings settings, MeterRegistry metrics, Consumer<AutoCloseable> opened) {
        Supplier<Source> source = content.source(data());
        var node = OriginNode.start(
                data(),
                settings.number(Setting.SIZE),
                Addresses.parse(peering),
                advertised,
                // A snapshot of half a fill would be the only one of its period.
                settings.with(Map.of(Setting.SNAPSHOT_SCHEDULE.key(), "")).origin(),
                keys().as(KeyFiles::new));
        opened.accept(node);
        node.compress(settings.isOn(Setting.COMPRESSION));
        node.fill(source);
        node.admin().apply(settings.origin());
        var nfs = NfsServer.start(
                node.volume(),
                nfsAddress(),
                settings.export(Export::of),
                new OperationMetrics(metrics)::record,
                settings.duration(Setting.NFS_LEASE));
        opened.accept(nfs);
        settings.limit(nfs::limit);
        nfs.delays().forEach((limit, delays) -> QosMetrics.publish(metrics, limit, delays));
        var quotas = new QuotaMetrics(metrics, node.admin()::quotas);
        quotas.follow(settings.origin().quotas());
        Consumer<Settings> apply = changed -> {
            node.admin().apply(changed.origin());
            quotas.follow(changed.origin().quotas());
            node.grow(changed.number(Setting.SIZE));
            nfs.update(changed.export(Export::of));
            changed.limit(nfs::limit);
            nfs.setLease(changed.duration(Setting.NFS_LEASE));
            node.compress(changed.isOn(Setting.COMPRESSION));
        };
        return new RunningNode(
                new OriginSurface(node.admin()),
                nfs.address(),
                node.peeringAddress(),
                apply,
                Departure.of(node.admin()),
                new OrderlyStop.Clients(nfs::connections, nfs::close));
    }
}
