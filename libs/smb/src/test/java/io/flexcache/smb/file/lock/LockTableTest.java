package io.flexcache.smb.file.lock;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LockTableTest {
    private static final int BYTES = 24;

    private final LockTable table = new LockTable();

    /** The model looks at one byte at a time. The second base ends the bytes at the highest offset. */
    @ParameterizedTest
    @ValueSource(longs = {0, -BYTES, Long.MAX_VALUE - BYTES / 2})
    void itAgreesWithAModelOfEachByte(long base) {
        var random = new Random(base);
        List<LockTable.Held> model = new ArrayList<>();
        for (int step = 0; step < 10_000; step++) {
            int start = random.nextInt(BYTES);
            var range = new Range(base + start, 1 + random.nextInt(Math.min(8, BYTES - start)));
            var lock = new LockTable.Held(random.nextInt(3), range, random.nextBoolean());
            List<LockTable.Held> met = model.stream()
                    .filter(held -> bytesOf(range).anyMatch(at -> covers(held, at)))
                    .toList();
            boolean othersExclusive = met.stream().anyMatch(held -> held.exclusive() && held.open() != lock.open());
            assertThat(table.admits(lock)).isEqualTo(lock.exclusive() ? met.isEmpty() : !othersExclusive);
            assertThat(table.permits(lock.open(), range, false)).isEqualTo(!othersExclusive);
            assertThat(table.permits(lock.open(), range, true))
                    .isEqualTo(!othersExclusive && met.stream().allMatch(LockTable.Held::exclusive));
            assertThat(table.stretches(lock.open(), range).stream()
                            .flatMap(
                                    stretch -> Collections.nCopies(
                                            (int) (stretch.last() - stretch.first() + 1), stretch.strength())
                                            .stream()))
                    .containsExactlyElementsOf(bytesOf(range)
                            .mapToObj(at -> strongest(model, lock.open(), at))
                            .toList());
            if (model.size() > 5) {
                assertThat(table.remove(model.remove(random.nextInt(model.size()))))
                        .isTrue();
            } else if (table.admits(lock)) {
                table.add(lock);
                model.add(lock);
            }
        }
    }

    private static LongStream bytesOf(Range range) {
        return LongStream.range(0, range.length()).map(i -> range.offset() + i);
    }

    private static boolean covers(LockTable.Held held, long at) {
        return bytesOf(held.range()).anyMatch(each -> each == at);
    }

    private static LockTable.Strength strongest(List<LockTable.Held> model, long open, long at) {
        return model.stream()
                .filter(held -> held.open() == open && covers(held, at))
                .map(held -> held.exclusive() ? LockTable.Strength.EXCLUSIVE : LockTable.Strength.SHARED)
                .max(Comparator.naturalOrder())
                .orElse(LockTable.Strength.NONE);
    }

    @Test
    void anUnlockTakesTheExclusiveLockFirstAndOnlyTheExactRange() {
        var range = new Range(10, 10);
        table.add(new LockTable.Held(1, range, true));
        table.add(new LockTable.Held(1, range, false));
        assertThat(table.unlock(1, new Range(10, 5))).isFalse();
        assertThat(table.unlock(2, range)).isFalse();
        assertThat(table.unlock(1, range)).isTrue();
        assertThat(table.stretches(1, range)).containsExactly(new LockTable.Stretch(10, 19, LockTable.Strength.SHARED));
    }

    @ParameterizedTest
    @CsvSource({"9, 2, false", "9, 1, true", "10, 1, true", "10, 0, true", "0, 0, true"})
    void aLockOfNoBytesStopsOnlyOneThatSpansIt(long offset, long length, boolean admitted) {
        table.add(new LockTable.Held(1, new Range(10, 0), true));
        assertThat(table.admits(new LockTable.Held(2, new Range(offset, length), true)))
                .isEqualTo(admitted);
    }
}
