package io.flexcache.origin.space;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.origin.OriginStory;
import io.flexcache.store.Scrub;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.InodeId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScrubTest extends OriginStory {
    @Test
    void aScrubReachesTheNewestDataThoughNoRunLastsAWholePass() {
        startLarge();
        int mebibytes = 40;
        InodeId file = largeFile(origin, "large", mebibytes);
        world.await(origin.store.tables().checkpoint());
        Extent last =
                origin.store.extents().list(file.value(), 0, Long.MAX_VALUE).getLast();
        var block = (Extent.Stored) last.content();
        origin.disk.flipBit(block.segment(), block.offset());

        List<Extent> found = new ArrayList<>();
        int runs = 0;
        while (found.isEmpty()) {
            assertThat(++runs).isLessThan(10);
            restart(origin);
            new Scrub(origin.loop, origin.store, found::add).start(Duration.ZERO);
            pass(3);
            world.await(origin.store.sync());
        }

        assertThat(found).containsExactly(last);
        assertThat(runs).isGreaterThan(2);
    }
}
