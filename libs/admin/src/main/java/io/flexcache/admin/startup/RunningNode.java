package io.flexcache.admin.startup;

import io.flexcache.admin.server.Surface;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.stop.Departure;
import io.flexcache.admin.stop.OrderlyStop;
import java.net.InetSocketAddress;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A started node, as its admin side needs it.
 *
 * @param peering null at a cache
 * @param apply puts settings into effect
 */
public record RunningNode(
        Surface<?> surface,
        InetSocketAddress nfs,
        @Nullable InetSocketAddress peering,
        Consumer<Settings> apply,
        Departure departure,
        OrderlyStop.Clients clients) {}
