package io.flexcache.origin.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.origin.OriginStory;
import io.flexcache.peering.PeerId;
import io.flexcache.volume.Bytes;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class OffersTest extends OriginStory {
    @Test
    void anOfferEnrolsOneCacheBeforeItExpires() {
        Offers offers = origin.origin.offers();
        world.await(offers.issue(Bytes.of("first"), "", Duration.ofHours(1)));
        world.await(offers.issue(Bytes.of("second"), "", Duration.ofHours(1)));
        PeerId peer = world.await(offers.enrol(Bytes.of("key"), Bytes.of("first")));
        assertThatThrownBy(() -> world.await(offers.enrol(Bytes.of("other"), Bytes.of("first"))))
                .hasMessageContaining("already used");
        assertThatThrownBy(() -> world.await(offers.enrol(Bytes.of("other"), Bytes.of("guess"))))
                .hasMessageContaining("did not issue");
        pass(4000);
        assertThatThrownBy(() -> world.await(offers.enrol(Bytes.of("other"), Bytes.of("second"))))
                .hasMessageContaining("expired at");
        assertThat(world.await(offers.enrol(Bytes.of("key"), Bytes.of("first"))))
                .isEqualTo(peer);
    }
}
