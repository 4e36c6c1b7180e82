package io.flexcache.operator.replica;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RolloutTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a b c              | a | a b c | b
            a b c              | a | a c   | c
            a b c              | a | a     | a
            a b:Restarting c   | a | a c   |
            a b:Lagging c      | a | a c   |
            a b:Unreachable c  | a | a     |
            a b c d:Rebuilding | a | a c   | c
            a b c              |   | a b c |
            a                  |   | a     | a
            """)
    void followersGoFirstAndEachOnlyWhileTheOthersAreInStep(
            String seats, @Nullable String leader, String due, @Nullable String next) {
        assertThat(Rollout.next(Seats.of(seats), leader, Set.of(due.split(" "))))
                .isEqualTo(Optional.ofNullable(next));
    }
}
