package io.flexcache.operator.replica;

import static org.assertj.core.api.Assertions.assertThat;

import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MembershipTest {
    private static String next(String seats, int wanted, @Nullable String leader, boolean hasServed) {
        return switch (new Membership(Seats.of(seats), wanted, leader, hasServed).next()) {
            case Membership.Settled() -> "settled";
            case Membership.Add(int count) -> "add " + count;
            case Membership.Wait(String why) -> why;
            case Membership.HandOver(String from, String to) -> from + " to " + to;
            case Membership.Remove(String name) -> "remove " + name;
            case Membership.Discard(String name) -> "discard " + name;
        };
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a                                 | 1 |   | settled
            a                                 | 3 |   | add 2
            a b c:Unreachable                 | 3 | a | settled
            a b c                             | 5 | a | add 2
            a b c                             | 1 | a | remove c
            a b c                             | 1 | c | c to a
            a b c:Fenced                      | 1 | a | discard c
            a b c                             | 1 |   | Waiting for a leader.
            a:Unreachable b c                 | 1 | c | remove a
            a b:Unreachable c d:Unreachable e | 3 | a | remove d
            a b:Rebuilding c:Pending          | 1 | a | discard c
            a:Lagging b:Restarting            | 1 | b | Waiting for a to be in step.
            """)
    void theNumberChangesByOneSafeStepAtATime(String seats, int wanted, @Nullable String leader, String step) {
        assertThat(next(seats, wanted, leader, true)).isEqualTo(step);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a*                               | 1 |   | add 1
            a* b:Pending                     | 1 |   | Waiting for a leader.
            a* b:Rebuilding                  | 1 | a | Waiting for b to be in step.
            a* b                             | 1 | a | a to b
            a* b                             | 1 | b | remove a
            a:Fenced* b                      | 1 | b | discard a
            a b:Rebuilding*                  | 1 | a | discard b
            a* b* c* d:Rebuilding            | 3 | a | Waiting for d to be in step.
            a* b:Lagging* c* d:Rebuilding    | 3 | a | Waiting for d to be in step.
            a* b:Unreachable* c* d           | 3 | a | remove b
            a* b* c* d                       | 3 | c | c to d
            a* b* d                          | 3 | d | add 1
            """)
    void aMoveDropsNoCopyBeforeTheNewOneIsWhole(String seats, int wanted, @Nullable String leader, String step) {
        assertThat(next(seats, wanted, leader, true)).isEqualTo(step);
    }

    @Test
    void withoutALeaderOnlyAReplicaThatNeverHadDataIsDropped() {
        assertThat(next("a:Waiting b:Pending c:Waiting", 1, null, false)).isEqualTo("discard b");
        assertThat(next("a:Waiting b:Pending c:Waiting", 1, null, true)).isEqualTo("Waiting for a leader.");
        assertThat(next("a:Waiting b:Waiting c:Waiting", 1, null, false)).isEqualTo("Waiting for a leader.");
    }
}
