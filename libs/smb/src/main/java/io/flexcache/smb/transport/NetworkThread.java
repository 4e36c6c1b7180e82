package io.flexcache.smb.transport;

import io.flexcache.volume.loop.ThreadLoop;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** It runs a request on the server's loop and the node's when they are idle, which spares most requests any change of thread. */
final class NetworkThread extends FastThreadLocalThread implements ThreadLoop.Worker {
    private @Nullable EventLoop eventLoop;

    NetworkThread(Runnable task, String name) {
        super(task, name);
    }

    /** Tells the loop's thread which loop it runs. */
    static void introduce(EventLoop loop) {
        loop.execute(() -> ((NetworkThread) Thread.currentThread()).eventLoop = loop);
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
