package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Makes an origin look like one of an older release, which knows nothing of silent clients. */
record OlderOrigin(Link.Dialer real) implements Link.Dialer {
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
                if (message.hasWelcome()) {
                    older.getWelcomeBuilder()
                            .clearCapabilities()
                            .addAllCapabilities(List.of(Protocol.WRITEBACK, Protocol.QUOTAS, Protocol.COUNTS_NAMES));
                }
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
                assertThat(message.hasSilence()).isFalse();
                link.send(lane, message);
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
