package io.flexcache.node.startup;

import io.flexcache.admin.settings.Settings;
import io.flexcache.identity.map.Identities;
import io.flexcache.node.admin.Surface;
import io.flexcache.node.folder.NodeFolder;
import io.flexcache.node.identity.IdentityPart;
import io.flexcache.node.stop.Departure;
import io.flexcache.volume.Volume;
import java.net.InetSocketAddress;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An origin or a cache that has started, and that no client can reach yet.
 *
 * @param peering null at a cache
 * @param apply puts the role's own settings into effect
 */
public record RunningNode(
        NodeFolder folder,
        Volume volume,
        Identities identities,
        IdentityPart userSources,
        Surface<?> surface,
        @Nullable InetSocketAddress peering,
        Consumer<Settings> apply,
        Departure departure) {}
