package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.testkit.SimulatedLoop;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** What the origin holds for a cache that neither paces nor keeps to its window, as a released one may not. */
class BacklogTest extends Story implements Link.Listener<Wire.OriginMessage> {
    private static final int REQUESTS = 64;

    private final List<Long> answered = new ArrayList<>();
    private Link<Wire.CacheMessage> link;

    @Test
    void fetchesAreReadOnlyAsTheLinkTakesThem() {
        startLarge();
        InodeId file = largeFile(origin, "large", 1);
        askAll(
                Lane.BULK,
                Wire.CacheMessage.newBuilder()
                        .setFetch(Wire.Fetch.newBuilder().setInode(file.value()).setLength(MIB)));
        assertThat(east.wan.toCache.mostUnsentBytes).isLessThan(10L * MIB);
        assertThat(answered).hasSize(REQUESTS);
    }

    @Test
    void listingsAreMadeOnlyAsTheLinkTakesThemAndInOrder() {
        startLarge();
        for (int i = 0; i < 300; i++) {
            make(origin, InodeId.ROOT, i + "n".repeat(200), FileType.FILE);
        }
        askAll(
                Lane.CONTROL,
                Wire.CacheMessage.newBuilder()
                        .setBrowse(Wire.Browse.newBuilder()
                                .setDirectory(InodeId.ROOT.value())
                                .setAfterCookie(0)));
        assertThat(east.wan.toCache.mostUnsentBytes).isLessThan(MIB / 2);
        assertThat(answered)
                .isEqualTo(LongStream.rangeClosed(1, REQUESTS).boxed().toList());
    }

    private void askAll(Lane lane, Wire.CacheMessage.Builder request) {
        east.kill(false);
        east.loop = new SimulatedLoop(world);
        east.wan.shape(8 * MIB, SimulatedWan.SHORT_QUEUE, Duration.ofMillis(60));
        link = east.wan.dial(this);
        pass(2);
        for (int number = 1; number <= REQUESTS; number++) {
            link.send(lane, request.setRequest(number).build());
        }
        pass(15);
    }

    @Override
    public void opened() {
        link.send(
                Lane.CONTROL,
                Wire.CacheMessage.newBuilder()
                        .setHello(Wire.Hello.newBuilder()
                                .setVersion(Protocol.VERSION)
                                .setVolumeId(origin.volume.volumeId().toString()))
                        .build());
        link.send(
                Lane.CONTROL,
                Wire.CacheMessage.newBuilder()
                        .setResume(Wire.Resume.getDefaultInstance())
                        .build());
    }

    @Override
    public void received(Wire.OriginMessage message) {
        if (message.hasData() || message.hasPage()) {
            answered.add(message.getRequest());
        }
    }

    @Override
    public void closed(String reason, boolean refused) {
        throw new IllegalStateException("The origin closed the link: " + reason);
    }
}
