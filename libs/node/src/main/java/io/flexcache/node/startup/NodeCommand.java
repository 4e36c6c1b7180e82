package io.flexcache.node.startup;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.Tokens;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.Addresses;
import io.flexcache.command.CommandLines;
import io.flexcache.command.ProductVersion;
import io.flexcache.node.admin.AdminToken;
import io.flexcache.node.protocol.Protocols;
import io.flexcache.node.replica.ReplicaFlags;
import io.flexcache.node.settings.GivenSettings;
import io.flexcache.node.settings.SettingFlags;
import io.flexcache.node.settings.SettingsFile;
import io.flexcache.replication.relay.Door;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.UserError;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that both nodes take. A subclass adds its own, and starts its role. */
@Command(
        mixinStandardHelpOptions = true,
        versionProvider = ProductVersion.class,
        sortOptions = false,
        usageHelpWidth = 110)
public abstract class NodeCommand implements Callable<Integer> {
    enum LogFormat {
        TEXT,
        JSON
    }

    @Option(names = "--data", required = true, paramLabel = "DIR", description = "The node's folder; made if missing.")
    Path data = Path.of("");

    @Option(
            names = "--admin",
            paramLabel = "H:P",
            description = "Where to serve the admin API, health and metrics (default: a free port on loopback).")
    String admin = "127.0.0.1:0";

    @Option(
            names = "--set",
            paramLabel = "NAME=VALUE",
            description = "A setting, as for flexcache set. Settings are kept across restarts.")
    Map<String, String> changes = new LinkedHashMap<>();

    @Option(
            names = "--settings-file",
            paramLabel = "FILE",
            description = "Settings as a JSON object; flags override it.")
    @Nullable
    Path settingsFile;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "The admin token (default: a new one at each start).")
    @Nullable
    Path tokenFile;

    @Option(names = "--log-format", paramLabel = "text|json", description = "How to write the log (default: text).")
    LogFormat logFormat = LogFormat.TEXT;

    @Mixin
    Protocols protocols = new Protocols();

    @Mixin
    KeyOptions keys = new KeyOptions();

    @Mixin
    StopOptions stop = new StopOptions();

    @Mixin
    ReplicaFlags replicas = new ReplicaFlags();

    private @Nullable SettingFlags settingFlags;

    private static final Pattern TOKEN = Pattern.compile("[!-~]{16,256}");

    protected abstract Role role();

    /** For a folder that has no size yet. */
    protected abstract String firstSize();

    /** Starts the role, and hands what it opens to {@code opened}, which closes it. */
    protected abstract RunningNode start(
            Supplier<DataFolder> folder, Settings settings, MeterRegistry metrics, Consumer<AutoCloseable> opened);

    /** Makes the folder, if the role's flags give it a content that must be there before it is opened. Its health is served meanwhile. */
    protected void prepare(KeyFiles keyFiles, boolean isReplica) {}

    /** Where the role itself listens. */
    protected List<Door> ownDoors() {
        return List.of();
    }

    List<Door> doors() {
        return Stream.concat(ownDoors().stream(), protocols.doors().stream()).toList();
    }

    DataFolder openFolder() {
        return DataFolder.open(data, DataFolder.Role.valueOf(role().name()), keys.files());
    }

    protected final Path data() {
        return data;
    }

    /** Runs the node in this process until it is told to stop, and exits. */
    protected final void launch(String[] args) {
        var command = CommandLine.Model.CommandSpec.forAnnotatedObject(this);
        settingFlags = new SettingFlags(command, role(), firstSize());
        System.exit(CommandLines.install(new CommandLine(command)).execute(args));
    }

    @Override
    public final Integer call() {
        protocols.checkFlags();
        Addresses.parse(admin);
        return NodeApplication.run(this);
    }

    GivenSettings given() {
        return GivenSettings.of(
                role(),
                List.of(
                        settingsFile == null ? Map.of() : SettingsFile.changesIn(role(), settingsFile),
                        changes,
                        requireNonNull(settingFlags).given()));
    }

    /** Those that the folder has, with these on top. */
    Settings settings(GivenSettings given) {
        Settings settings =
                SettingsFile.stored(data, role()).with(given.values()).checked();
        return settings.has(Setting.SIZE) ? settings : settings.with(Map.of(Setting.SIZE.key(), firstSize()));
    }

    String token() {
        if (tokenFile == null) {
            return Tokens.random();
        }
        String token = AdminToken.read(tokenFile);
        if (!TOKEN.matcher(token).matches()) {
            throw new UserError(
                    "%s must hold a token of 16 to 256 ASCII characters, without spaces".formatted(tokenFile));
        }
        return token;
    }
}
