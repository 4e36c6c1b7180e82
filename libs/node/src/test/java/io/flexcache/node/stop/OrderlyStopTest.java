package io.flexcache.node.stop;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bounds of a stop, on a clock that only the stop's own pauses move. */
class OrderlyStopTest {
    private static final long SECOND = Duration.ofSeconds(1).toNanos();

    private final List<String> lastSteps = new ArrayList<>();
    private long now;
    private long dirtyUntilSecond;
    private LongPredicate mountedAtSecond = _ -> true;
    private LongConsumer eachPoll = _ -> {};

    private OrderlyStop stop(long timeoutSeconds, boolean awaitsClients) {
        var node = new Departure() {
            @Override
            public CompletableFuture<Optional<String>> drain() {
                return completedFuture(now / SECOND < dirtyUntilSecond ? Optional.of("Flushing.") : Optional.empty());
            }

            @Override
            public CompletableFuture<Void> recallFromClients() {
                lastSteps.add("recall");
                return CompletableFuture.failedFuture(new IllegalStateException("a step that fails"));
            }

            @Override
            public CompletableFuture<Void> handBack() {
                lastSteps.add("hand back");
                return Futures.done();
            }
        };
        return new OrderlyStop(
                new OrderlyStop.Terms(Duration.ofSeconds(timeoutSeconds), awaitsClients),
                node,
                List.of(new OrderlyStop.Clients(
                        "NFS", () -> mountedAtSecond.test(now / SECOND) ? 2 : 0, () -> lastSteps.add("disconnect"))),
                new OrderlyStop.Clock(() -> now, pause -> {
                    now += pause;
                    eachPoll.accept(now / SECOND);
                }));
    }

    private long endSecond(OrderlyStop stop) {
        stop.run();
        return Math.round(now / (double) SECOND);
    }

    @Test
    void clientsAreNotWaitedForUnlessAsked() {
        dirtyUntilSecond = 3;
        assertThat(endSecond(stop(110, false))).isEqualTo(3);
    }

    @Test
    void waitEndsASecondAfterTheLastConnection() {
        mountedAtSecond = second -> second < 40;
        assertThat(endSecond(stop(110, true))).isEqualTo(41);
    }

    @Test
    void timeoutLeavesRoomForTheLastStepsWhichGoOnPastAFailure() {
        dirtyUntilSecond = 1000;
        assertThat(endSecond(stop(110, true))).isEqualTo(108);
        assertThat(lastSteps).containsExactly("recall", "disconnect", "hand back");
    }

    @Test
    void timeoutOfZeroStopsAtOnce() {
        dirtyUntilSecond = 1000;
        assertThat(endSecond(stop(0, true))).isZero();
        assertThat(lastSteps).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"true, 0, 5", "true, 12, 12", "true, 1000, 25", "false, 70, 70", "false, 1000, 108"})
    void releaseEndsTheWaitAndBoundsTheFlushOfANodeThatComesBackHoweverOftenItIsRepeated(
            boolean comesBack, long dirtyUntil, long end) {
        dirtyUntilSecond = dirtyUntil;
        OrderlyStop stop = stop(110, true);
        eachPoll = second -> {
            if (second >= 5) {
                stop.release(comesBack);
            }
        };
        assertThat(endSecond(stop)).isEqualTo(end);
    }

    @Test
    void nodeThatWillNotComeBackAfterAllGetsTheWholeTimeout() {
        dirtyUntilSecond = 70;
        OrderlyStop stop = stop(110, true);
        eachPoll = second -> stop.release(second < 10);
        assertThat(endSecond(stop)).isEqualTo(70);
    }

    @ParameterizedTest
    @CsvSource({"9, 9", "11, 119"})
    void releaseBeforeTheSignalIsRememberedForTenSeconds(long signalSecond, long end) {
        OrderlyStop stop = stop(110, true);
        stop.release(true);
        now = signalSecond * SECOND;
        assertThat(endSecond(stop)).isEqualTo(end);
    }

    @Test
    void itSaysWhatItWaitsForOnlyOnceItIsStopping() {
        dirtyUntilSecond = 2;
        mountedAtSecond = second -> second < 4;
        OrderlyStop stop = stop(110, true);
        var said = new LinkedHashSet<String>();
        eachPoll = _ -> said.add(stop.awaited());
        assertThat(stop.awaited()).isNull();

        stop.run();

        assertThat(said)
                .startsWith(
                        "Flushing. Waiting for 2 NFS connections to close.", "Waiting for 2 NFS connections to close.");
    }
}
