package io.flexcache.cache.link;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.wire.Wire;
import io.flexcache.testkit.SimulatedLoop;
import io.flexcache.testkit.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The test is the link under the cap, and the cache above it. */
class BandwidthCapTest implements Link<Wire.CacheMessage>, Link.Listener<Wire.OriginMessage> {
    private static final int BYTES_PER_SECOND = 1 << 20;

    private final World world = new World(1);
    private final SimulatedLoop loop = new SimulatedLoop(world);
    private final List<Wire.CacheMessage> sent = new ArrayList<>();
    private final BandwidthCap cap = new BandwidthCap(loop, _ -> this, BYTES_PER_SECOND);
    private final Link<Wire.CacheMessage> capped = cap.dial(this);

    private static Wire.CacheMessage fetch() {
        return Wire.CacheMessage.newBuilder()
                .setFetch(Wire.Fetch.newBuilder().setLength(BYTES_PER_SECOND))
                .build();
    }

    private static Wire.CacheMessage flush() {
        Wire.CacheMessage.Builder message = Wire.CacheMessage.newBuilder();
        message.getFlushBuilder()
                .addChangesBuilder()
                .addEffectsBuilder()
                .getWriteBuilder()
                .setData(ByteString.copyFrom(new byte[BYTES_PER_SECOND]));
        return message.build();
    }

    private void queueTen(Wire.CacheMessage message) {
        IntStream.range(0, 10).forEach(_ -> capped.send(Lane.BULK, message));
    }

    @Test
    void eachDirectionIsHeldToTheRateByItself() {
        queueTen(flush());
        queueTen(fetch());
        world.await(loop.pause(Duration.ofMillis(4500)));

        assertThat(sent.stream().filter(Wire.CacheMessage::hasFlush).count()).isEqualTo(5);
        assertThat(sent.stream().filter(Wire.CacheMessage::hasFetch).count()).isEqualTo(5);
    }

    @Test
    void aRenewalNeverWaitsBehindData() {
        queueTen(flush());
        capped.send(
                Lane.CONTROL,
                Wire.CacheMessage.newBuilder()
                        .setRenew(Wire.Renew.getDefaultInstance())
                        .build());

        assertThat(sent).extracting(Wire.CacheMessage::hasRenew).containsExactly(false, true);
    }

    @Test
    void liftingTheCapReleasesWhatWaits() {
        queueTen(fetch());
        assertThat(sent).hasSize(1);

        cap.set(0);
        assertThat(sent).hasSize(10);
    }

    @Test
    void nothingLeavesAfterTheLinkIsClosed() {
        queueTen(fetch());
        capped.close();
        world.run(Duration.ofMinutes(1));

        assertThat(sent).hasSize(1);
    }

    @Override
    public void send(Lane lane, Wire.CacheMessage message) {
        sent.add(message);
    }

    @Override
    public CompletableFuture<Void> drained(Lane lane) {
        return CompletableFuture.allOf();
    }

    @Override
    public void close() {}

    @Override
    public void opened() {}

    @Override
    public void received(Wire.OriginMessage message) {}

    @Override
    public void closed(String reason, boolean refused) {}
}
