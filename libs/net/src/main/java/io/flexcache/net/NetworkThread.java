package io.flexcache.net;

import io.flexcache.volume.loop.ThreadLoop;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** It runs a request at the node itself when the node is idle, which spares most requests two changes of thread. */
final class NetworkThread extends FastThreadLocalThread implements ThreadLoop.Worker {
    private @Nullable EventLoop eventLoop;

    NetworkThread(Runnable task, String name) {
        super(task, name);
    }

    /** Tells the loop's thread which loop it runs. */
    static void introduce(EventLoop loop) {
        loop.execute(() -> ((NetworkThread) Thread.currentThread()).eventLoop = loop);
    }

    /** The one that the calling thread runs, if any. */
    static @Nullable EventLoop eventLoop() {
        return Thread.currentThread() instanceof NetworkThread thread ? thread.eventLoop : null;
    }

    @Override
    public boolean runNext(Runnable task) {
        try {
            if (eventLoop != null) {
                eventLoop.execute(task);
            }
            return eventLoop != null;
        } catch (RejectedExecutionException _) {
            return false;
        }
    }
}
