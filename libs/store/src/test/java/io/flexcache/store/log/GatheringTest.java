package io.flexcache.store.log;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class GatheringTest {
    private final List<Runnable> timers = new ArrayList<>();
    private int syncs;

    /** Its timers run only when the test says so. */
    private final Loop loop = new Loop() {
        @Override
        public long nanos() {
            return 0;
        }

        @Override
        public Instant now() {
            return Instant.EPOCH;
        }

        @Override
        public void execute(Runnable task) {
            task.run();
        }

        @Override
        public Timer after(Duration delay, Runnable task) {
            timers.add(task);
            return () -> timers.remove(task);
        }

        @Override
        public <T> CompletableFuture<T> background(Callable<T> work) {
            throw new UnsupportedOperationException();
        }
    };

    private final Gathering gathering = new Gathering(loop, () -> syncs++);

    @Test
    void aLoneWriterNeverWaits() {
        for (int write = 1; write <= 3; write++) {
            gathering.asked();
            gathering.request();
            assertThat(syncs).isEqualTo(write);
            gathering.synced();
        }
    }

    @Test
    void aSyncWaitsForTheWriterThatWasJustAnsweredButNotForOneThatHasLeft() {
        gathering.asked();
        gathering.request();
        gathering.asked();
        gathering.synced();
        gathering.request();
        assertThat(syncs).isEqualTo(1);
        gathering.asked();
        assertThat(syncs).isEqualTo(2);
        assertThat(timers).isEmpty();

        gathering.synced();
        gathering.asked();
        gathering.request();
        assertThat(syncs).isEqualTo(2);
        timers.removeFirst().run();
        assertThat(syncs).isEqualTo(3);
    }
}
