package io.flexcache.replication.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.replication.step.Area;
import io.flexcache.replication.step.Batches;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.step.SegmentId;
import io.flexcache.replication.step.Step;
import io.flexcache.replication.step.Steps;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MirrorTest {
    @TempDir
    Path data;

    /** That is what a start after a crash does, and a rebuild whose segments are newer than its entry. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5})
    void takingStepsAgainFromAnyPointEndsInTheSameFiles(int seed) throws IOException {
        var random = new Random(seed);
        List<Batches.Batch> batches = IntStream.range(0, 40)
                .mapToObj(index -> new Batches.Batch(new Point(1, index), index + 1, Steps.encode(step(random))))
                .toList();
        Map<String, Bytes> once = apply(batches, 0);

        assertThat(once).hasSizeGreaterThan(1);
        assertThat(apply(batches, 1 + random.nextInt(batches.size() - 1))).isEqualTo(once);
    }

    private static Step step(Random random) {
        var segment = new SegmentId(random.nextBoolean() ? Area.LOG : Area.ECHO, random.nextInt(2));
        var bytes = new byte[1 + random.nextInt(50)];
        random.nextBytes(bytes);
        return switch (random.nextInt(8)) {
            case 0, 1 -> new Step.Create(segment, 100);
            case 2 -> new Step.Delete(segment);
            case 3 -> new Step.Put("small", Bytes.of(bytes));
            case 4 -> {
                SortedMap<byte[], Optional<byte[]>> rows = Steps.noRows();
                rows.put(
                        new byte[] {'k', (byte) random.nextInt(3)},
                        Optional.of(bytes).filter(_ -> random.nextBoolean()));
                yield new Step.Rows(rows);
            }
            default -> new Step.Write(segment, random.nextInt(100), ByteBuffer.wrap(bytes));
        };
    }

    private Map<String, Bytes> apply(List<Batches.Batch> batches, int from) throws IOException {
        Files.createDirectories(data.resolve(DataFolder.REPLICA));
        new Mark(new Point(1, from - 1), 0).write(data);
        try (DataFolder folder = DataFolder.open(data, DataFolder.Role.ORIGIN);
                var mirror = new Mirror(folder)) {
            for (Batches.Batch batch : batches) {
                mirror.apply(batch);
            }
            Map<String, Bytes> all = new TreeMap<>();
            Mirror.Cut cut = mirror.cut();
            try (AllRows rows = cut.rows()) {
                all.put("rows", Bytes.of(Steps.encode(rows.next(1 << 20)).toByteArray()));
            }
            cut.files().forEach(file -> all.put(file.name(), file.content()));
            for (SegmentId segment : cut.segments()) {
                all.put(segment.toString(), Bytes.of(mirror.segments().read(segment, 0, 1000)));
            }
            return all;
        }
    }
}
