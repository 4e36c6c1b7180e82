package io.flexcache.volume.loop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ThreadLoopTest {
    private static final class Visitor extends Thread implements ThreadLoop.Worker {
        Visitor(Runnable work) {
            super(work);
        }
    }

    @Test
    void tasksRunOneAtATimeAndInEachGiversOrder() throws InterruptedException {
        int each = 20_000;
        var next = new int[4];
        var inOrder = new int[1];
        try (var loop = new ThreadLoop("test")) {
            List<Thread> givers = new ArrayList<>();
            for (int number = 0; number < next.length; number++) {
                int giver = number;
                Runnable work = () -> IntStream.range(0, each)
                        .forEach(step -> loop.execute(() -> inOrder[0] += next[giver]++ == step ? 1 : 0));
                givers.add(giver % 2 == 0 ? new Visitor(work) : new Thread(work));
            }
            givers.forEach(Thread::start);
            for (Thread giver : givers) {
                giver.join();
            }
        }
        assertEquals(next.length * each, inOrder[0]);
    }

    @Test
    void onlyAWorkerRunsTasksItself() throws InterruptedException {
        try (var loop = new ThreadLoop("test")) {
            var ranOn = new CompletableFuture<Thread>();
            var visitor = new Visitor(() -> loop.execute(() -> ranOn.complete(Thread.currentThread())));
            visitor.start();
            visitor.join();
            assertEquals(visitor, ranOn.getNow(null));
            assertNotEquals(
                    Thread.currentThread(), loop.call(Thread::currentThread).join());
        }
    }

    @Test
    void aLoopWithoutFilesRunsInAnotherLoopsTaskWhichItDoesNotEnterAgain() {
        try (var node = new ThreadLoop("node");
                var front = ThreadLoop.withoutFiles("front")) {
            List<String> order = new ArrayList<>();
            var done = new CompletableFuture<Void>();
            node.execute(() -> {
                front.execute(() -> {
                    node.execute(() -> {
                        order.add("next");
                        done.complete(null);
                    });
                    order.add("front on " + Thread.currentThread().getName());
                });
                order.add("end");
            });
            done.join();
            assertEquals(List.of("front on node", "end", "next"), order);
        }
    }

    @Test
    void aVisitorFinishesARequestOfManyCallsAtAnotherLoop() throws InterruptedException {
        try (var node = new ThreadLoop("node");
                var front = ThreadLoop.withoutFiles("front")) {
            List<Thread> ranOn = new CopyOnWriteArrayList<>();
            var step = new Runnable() {
                @Override
                public void run() {
                    ranOn.add(Thread.currentThread());
                    if (ranOn.size() < 20) {
                        node.execute(() -> front.execute(this));
                    }
                }
            };
            var visitor = new Visitor(() -> front.execute(step));
            visitor.start();
            visitor.join();
            assertEquals(Collections.nCopies(20, visitor), ranOn);
        }
    }

    @Test
    void timerThatIsCancelledWhileItAwaitsItsTurnDoesNotRun() throws InterruptedException {
        var ran = new AtomicBoolean();
        try (var loop = new ThreadLoop("test")) {
            var visitor = new Visitor(() -> loop.execute(() -> {
                Loop.Timer timer = loop.after(Duration.ZERO, () -> ran.set(true));
                LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
                timer.cancel();
            }));
            visitor.start();
            visitor.join();
        }
        assertFalse(ran.get());
    }

    @Test
    void closedLoopDropsTasksAndClosesAgain() {
        var loop = new ThreadLoop("test");
        loop.close();
        var ran = new AtomicBoolean();
        loop.execute(() -> ran.set(true));
        loop.close();
        assertFalse(ran.get());
    }

    @Test
    void aVisitorTriesQuickWorkAfterItsTurnAndHandsOverWhatWouldBlock() throws InterruptedException {
        final class Helpful extends Thread implements ThreadLoop.Worker {
            final Queue<Runnable> next = new ArrayDeque<>();

            @Override
            public boolean runNext(Runnable task) {
                return next.add(task);
            }

            @Override
            public void run() {
                while (!next.isEmpty()) {
                    next.remove().run();
                }
            }
        }
        try (var loop = new ThreadLoop("test")) {
            var visitor = new Helpful();
            List<CompletableFuture<Thread>> ranOn = new ArrayList<>();
            visitor.next.add(() -> loop.execute(() -> {
                ranOn.add(loop.background(() -> Optional.of(Thread.currentThread()), Thread::currentThread));
                ranOn.add(loop.background(Optional::empty, Thread::currentThread));
            }));
            visitor.start();
            visitor.join();

            assertEquals(visitor, ranOn.getFirst().join());
            assertNotEquals(visitor, ranOn.getLast().join());
        }
    }
}
