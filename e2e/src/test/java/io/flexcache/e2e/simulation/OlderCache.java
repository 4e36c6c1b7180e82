package io.flexcache.e2e.simulation;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import java.util.concurrent.CompletableFuture;

/** Makes a cache look like one of a release without SMB, which does not see what Windows keeps in the inodes that it is granted. */
record OlderCache(Link.Dialer real) implements Link.Dialer {
    @Override
    public Link<Wire.CacheMessage> dial(Link.Listener<Wire.OriginMessage> cache) {
        Link<Wire.CacheMessage> link = real.dial(new Link.Listener<>() {
            @Override
            public void opened() {
                cache.opened();
            }

            @Override
            public void received(Wire.OriginMessage message) {
                Wire.OriginMessage.Builder older = message.toBuilder();
                older.getGrantsBuilderList().forEach(grant -> {
                    grant.getInodeBuilder().clearWindows();
                    grant.getForeignBuilderList().forEach(Wire.Claim.Builder::clearEnforced);
                });
                cache.received(older.build());
            }

            @Override
            public void closed(String reason, boolean refused) {
                cache.closed(reason, refused);
            }
        });
        return new Link<>() {
            @Override
            public void send(Lane lane, Wire.CacheMessage message) {
                Wire.CacheMessage.Builder older = message.toBuilder();
                if (message.hasHello()) {
                    older.getHelloBuilder()
                            .clearCapabilities()
                            .addAllCapabilities(Protocol.CAPABILITIES.stream()
                                    .filter(each -> !each.equals(Protocol.WINDOWS))
                                    .toList());
                }
                link.send(lane, older.build());
            }

            @Override
            public CompletableFuture<Void> drained(Lane lane) {
                return link.drained(lane);
            }

            @Override
            public void close() {
                link.close();
            }
        };
    }
}
