package io.flexcache.origin.app;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.Addresses;
import io.flexcache.admin.transfer.Source;
import io.flexcache.command.CommandLines;
import io.flexcache.node.startup.NodeCommand;
import io.flexcache.node.startup.RunningNode;
import io.flexcache.origin.OriginNode;
import io.flexcache.origin.admin.OriginDeparture;
import io.flexcache.origin.admin.OriginSurface;
import io.flexcache.origin.admin.QuotaMetrics;
import io.flexcache.origin.admin.UserAdministration;
import io.flexcache.replication.relay.Door;
import io.flexcache.replication.seat.Exit;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.UserError;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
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

    @Mixin
    SourceOptions content = new SourceOptions();

    @Mixin
    UserOptions userOptions = new UserOptions();

    @Mixin
    BucketOptions bucketOptions = new BucketOptions();

    @Mixin
    MirrorOptions mirrorOptions = new MirrorOptions();

    public static void main(String[] args) {
        if (Boolean.getBoolean("flexcache.check")) {
            System.exit(CheckCommand.execute(args));
        }
        if (Boolean.getBoolean("flexcache.export")) {
            System.exit(
                    CommandLines.install(new CommandLine(new ExportCommand())).execute(args));
        }
        if (Boolean.getBoolean("flexcache.backup")) {
            BackupCommand.logWarningsOnly();
            System.exit(
                    CommandLines.install(new CommandLine(new BackupCommand())).execute(args));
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
    protected List<Door> ownDoors() {
        return List.of(new Door("peering", Addresses.parse(peering), false, false));
    }

    @Override
    protected void prepare(KeyFiles keyFiles, boolean isReplica) {
        if (Stream.of(content.source(data()) != null, bucketOptions.restores(), mirrorOptions.follows())
                        .filter(given -> given)
                        .count()
                > 1) {
            throw new UserError(
                    "an origin starts from one of --fill-from, --clone-from, --restore-from and --mirror-offer-file");
        }
        bucketOptions.restore(data(), keyFiles, isReplica);
    }

    @Override
    protected RunningNode start(
            Supplier<DataFolder> folder, Settings settings, MeterRegistry metrics, Consumer<AutoCloseable> opened) {
        Supplier<Source> source = content.source(data());
        UserAdministration.Files userFiles = userOptions.files();
        var node = OriginNode.start(
                folder,
                settings.number(Setting.SIZE),
                Addresses.parse(peering),
                advertised,
                // A snapshot of half a fill would be the only one of its period.
                settings.with(Map.of(Setting.SNAPSHOT_SCHEDULE.key(), "")).origin(),
                new OriginNode.Ties(
                        mirrorOptions.offer(data()), mirrorOptions.override(), bucketOptions::access, () -> {
                            throw new Exit(true, "origin").restart("it is promoted");
                        }));
        opened.accept(node);
        node.folder().apply(settings);
        var users = new UserAdministration(node.identities(), userFiles);
        users.apply(settings);
        node.buckets().applyToTier(settings);
        node.fill(source);
        node.buckets().apply(settings);
        node.admin().apply(settings.origin());
        var quotas = new QuotaMetrics(metrics, node.admin()::quotas);
        quotas.follow(settings.origin().quotas());
        Consumer<Settings> apply = changed -> {
            node.admin().apply(changed.origin());
            quotas.follow(changed.origin().quotas());
            users.apply(changed);
            node.buckets().apply(changed);
        };
        return new RunningNode(
                node.folder(),
                node.volume(),
                node.identities(),
                users,
                new OriginSurface(node.admin(), node.buckets()),
                node.peeringAddress(),
                apply,
                new OriginDeparture(node.admin()));
    }
}
