package io.flexcache.volume.sharing;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClaimsTest {
    private static final int CELLS = 24;
    private static final List<Owner> OWNERS = List.of(owner("a", "1"), owner("a", "2"), owner("b", "1"));

    /** The cells sit at the start, across the sign bit, and at the very end of the unsigned range. */
    @ParameterizedTest
    @ValueSource(longs = {0, Long.MAX_VALUE - CELLS / 2, -CELLS})
    void rangesBehaveLikeLocksOnSingleBytes(long base) {
        var random = new Random(base);
        var model = new int[OWNERS.size()][CELLS]; // 0 is free, 1 shared and 2 exclusive
        List<Claim> claims = List.of();
        for (int step = 0; step < 5000; step++) {
            int who = random.nextInt(OWNERS.size());
            int first = random.nextInt(CELLS);
            int last = random.nextInt(first, CELLS);
            int kind = random.nextInt(3);
            var lock = new Claim.Lock(OWNERS.get(who), base + first, base + last, kind == 2);
            boolean blocked = kind > 0
                    && IntStream.range(0, OWNERS.size())
                            .filter(other -> other != who)
                            .anyMatch(other ->
                                    Arrays.stream(model[other], first, last + 1).anyMatch(held -> held + kind > 2));
            if (kind > 0) {
                assertThat(Claims.conflict(claims, lock).isPresent()).isEqualTo(blocked);
            }
            if (!blocked) {
                claims = kind == 0
                        ? Claims.withoutRange(claims, lock.owner(), lock.first(), lock.last())
                        : Claims.with(claims, lock);
                Arrays.fill(model[who], first, last + 1, kind);
            }
            assertThat(claims).containsExactlyInAnyOrderElementsOf(longestRuns(model, base));
        }
    }

    @Test
    void opensConflictByWhatEitherDenies() {
        List<Claim> held = Claims.with(List.of(), new Claim.Open(OWNERS.get(0), Claim.Open.READ, Claim.Open.WRITE));

        assertThat(Claims.conflict(held, new Claim.Open(OWNERS.get(1), Claim.Open.READ, 0)))
                .isEmpty();
        assertThat(Claims.conflict(held, new Claim.Open(OWNERS.get(1), Claim.Open.WRITE, 0)))
                .isPresent();
        assertThat(Claims.conflict(held, new Claim.Open(OWNERS.get(1), Claim.Open.READ, Claim.Open.READ)))
                .isPresent();
        assertThat(Claims.with(held, new Claim.Open(OWNERS.get(0), Claim.Open.WRITE, 0)))
                .hasSize(1);
        assertThat(Claims.withoutClient(held, Bytes.of("b"))).isEqualTo(held);
        assertThat(Claims.withoutClient(held, Bytes.of("a"))).isEmpty();
    }

    private static List<Claim> longestRuns(int[][] model, long base) {
        var runs = new ArrayList<Claim>();
        for (int who = 0; who < model.length; who++) {
            int start = 0;
            for (int cell = 1; cell <= CELLS; cell++) {
                if (cell == CELLS || model[who][cell] != model[who][start]) {
                    if (model[who][start] > 0) {
                        runs.add(
                                new Claim.Lock(OWNERS.get(who), base + start, base + cell - 1, model[who][start] == 2));
                    }
                    start = cell;
                }
            }
        }
        return runs;
    }

    private static Owner owner(String client, String name) {
        return new Owner(Bytes.of(client), Bytes.of(name));
    }
}
