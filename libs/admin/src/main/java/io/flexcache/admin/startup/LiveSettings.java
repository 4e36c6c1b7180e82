package io.flexcache.admin.startup;

import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.folder.SettingsFile;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.Addresses;
import io.flexcache.admin.text.ProductVersion;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A running node's settings. A change is on disk before it takes effect. Any thread may call it. */
final class LiveSettings {
    private static final Logger LOG = Logger.getLogger(LiveSettings.class.getName());

    private final Path data;
    private final Role role;
    private final RunningNode node;
    private final InetSocketAddress admin;
    private final Supplier<@Nullable String> stopping;
    private volatile Settings settings;

    LiveSettings(
            Path data,
            Role role,
            RunningNode node,
            InetSocketAddress admin,
            Settings settings,
            Supplier<@Nullable String> stopping) {
        this.stopping = stopping;
        this.data = data;
        this.role = role;
        this.node = node;
        this.admin = admin;
        this.settings = settings;
        // A node on a full disk must still start, so nothing is written that is there already.
        if (!settings.asMap().equals(SettingsFile.stored(data, role).asMap())) {
            SettingsFile.store(data, role, settings);
        }
    }

    synchronized NodeInfo change(Map<String, String> changes) {
        Settings changed = settings.with(changes);
        if (!changed.asMap().equals(settings.asMap())) {
            SettingsFile.store(data, role, changed);
            node.apply().accept(changed);
            settings = changed;
            LOG.info("Settings are now " + changed.asMap());
        }
        return describe();
    }

    NodeInfo describe() {
        InetSocketAddress peering = node.peering();
        return new NodeInfo(
                role,
                ProductVersion.current(),
                Addresses.format(node.nfs()),
                peering == null ? null : Addresses.format(peering),
                Addresses.format(admin),
                settings.asMap(),
                stopping.get());
    }
}
