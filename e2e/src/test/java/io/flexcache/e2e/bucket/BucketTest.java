package io.flexcache.e2e.bucket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.bucket.s3.BucketAccess;
import io.flexcache.e2e.bucket.FaultyRelay.Fault;
import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.node.S3Server;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The S3 protocol's own troubles: parts, pages, throttling and checksums. */
class BucketTest extends WithServer {
    private static final String WRITER = "0123456789abcdef";

    private Bucket relayed() {
        return new Bucket(prefix, BucketAccess.of(S3Server.KEYS));
    }

    private void spoilEachFirstTry(Fault fault) {
        Set<String> tried = ConcurrentHashMap.newKeySet();
        relay.choose(request -> tried.add(request) ? fault : Fault.NONE);
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NONE")
    void objectsOfOnePartAndOfThreeArriveWholeThoughEachRequestFailsOnce(Fault fault) throws IOException {
        spoilEachFirstTry(fault);
        try (Bucket faulty = relayed()) {
            var objects = new DataObjects(faulty, Optional.empty());
            for (int bytes : List.of(100_001, (17 << 20) + 3)) {
                byte[] content = Pieces.of(bytes, bytes);
                StoredObject object = objects.put(
                        DataObjects.nameOf(WRITER, bytes),
                        bytes,
                        (offset, into) -> into.put(content, (int) offset, into.remaining()));
                ByteBuffer back = ByteBuffer.allocate(bytes);
                objects.read(object, 0, bytes, (_, frame) -> back.put(frame));
                assertThat(back.flip().mismatch(ByteBuffer.wrap(content))).isEqualTo(-1);
            }
        }
        assertThat(relay.applied().get(fault)).isGreaterThan(3);
        assertThat(objects("data/")).hasSize(2);
    }

    @Test
    void aListingOfSeveralPagesIsWholeThoughEachIsRefusedOrCut() {
        List<String> keys =
                IntStream.range(0, 2100).mapToObj("many/%04d"::formatted).toList();
        keys.parallelStream().forEach(key -> bucket.put(key, new byte[1], 1));
        try (Bucket faulty = relayed()) {
            for (Fault fault : List.of(Fault.BUSY, Fault.CUT_AFTER, Fault.SHORT_ANSWER)) {
                spoilEachFirstTry(fault);
                List<List<Bucket.Listed>> pages = new ArrayList<>();
                faulty.list("many/", pages::add);
                assertThat(pages.stream()
                                .flatMap(List::stream)
                                .map(Bucket.Listed::key)
                                .toList())
                        .isEqualTo(keys);
                assertThat(relay.applied()).containsEntry(fault, 3);
            }
        }
    }

    @Test
    void anObjectThatIsDamagedCutOrSwappedInTheBucketIsNeverTakenForGood() throws IOException {
        var objects = new DataObjects(bucket, Optional.empty());
        List<StoredObject> two = new ArrayList<>();
        for (int segment = 1; segment <= 2; segment++) {
            two.add(objects.put(
                    DataObjects.nameOf(WRITER, segment), 200_000, (_, into) -> into.put(new byte[into.remaining()])));
        }
        String key = "data/" + two.getFirst().name();
        byte[] good = content(key);
        byte[] flipped = good.clone();
        flipped[150_000] ^= 1;
        for (byte[] wrong : List.of(
                flipped,
                Arrays.copyOf(good, 70_000),
                content("data/" + two.getLast().name()))) {
            bucket.put(key, wrong, wrong.length);
            assertThatThrownBy(() -> objects.verify(two.getFirst()))
                    .hasMessageContaining(key)
                    .hasMessageContaining("is damaged");
        }
    }
}
