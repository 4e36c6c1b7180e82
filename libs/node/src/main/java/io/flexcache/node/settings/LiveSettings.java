package io.flexcache.node.settings;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A running node's settings. A change is on disk before it takes effect. Any thread may call it. */
public final class LiveSettings {
    private static final Logger LOG = Logger.getLogger(LiveSettings.class.getName());

    private final Path data;
    private final Role role;
    private final SettingsFile.Writer writer;
    private final Consumer<Settings> apply;
    private volatile Settings settings;

    /** Stores the settings that the node has started with. {@code apply} puts later ones into effect. */
    public LiveSettings(Path data, Role role, SettingsFile.Writer writer, Settings settings, Consumer<Settings> apply) {
        this.data = data;
        this.role = role;
        this.writer = writer;
        this.settings = settings;
        this.apply = apply;
        SettingsFile.mend(data, role);
        SettingsFile.store(data, role, settings, writer);
        try {
            SettingsFile.storeSize(data, role, settings, writer);
        } catch (UserError e) {
            // A full disk must not keep the node from serving the removals that make room.
            LOG.warning("The size is not kept, so give --size at the next start too: " + e.getMessage());
        }
    }

    /** Makes all of the changes or none, and gives the settings as they then are. */
    public synchronized Settings change(Map<String, String> changes) {
        Settings changed = settings.with(changes).checked();
        if (changed.number(Setting.SIZE) < settings.number(Setting.SIZE)) {
            throw new UserError(
                    "size cannot go from %s down to %s while the node runs; restart it with --size to make it smaller"
                            .formatted(settings.text(Setting.SIZE), changed.text(Setting.SIZE)));
        }
        if (!changed.asMap().equals(settings.asMap())) {
            keep(changed);
            apply.accept(changed);
            settings = changed;
            LOG.info("Settings are now " + changed.asMap());
        }
        return settings;
    }

    public synchronized boolean swap(String name, @Nullable String expected, @Nullable String value) {
        if (expected == null || value == null) {
            throw new UserError("the request needs \"expected\" and \"value\"");
        }
        boolean unchanged = settings.text(Setting.named(role, name)).equals(expected);
        if (unchanged) {
            change(Map.of(name, value));
        }
        return unchanged;
    }

    public Settings current() {
        return settings;
    }

    private void keep(Settings changed) {
        SettingsFile.storeSize(data, role, changed, writer);
        try {
            SettingsFile.store(data, role, changed, writer);
        } catch (UserError e) {
            // A change that is refused must not half appear at the next start.
            SettingsFile.storeSize(data, role, settings, writer);
            throw e;
        }
    }
}
