package io.flexcache.smb.file.notify;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.Answers;
import io.flexcache.smb.file.field.Chain;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.name.Spelling;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.windows.Notice;
import io.flexcache.volume.windows.Watcher;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What one open of a directory watches for, and what it has yet to be told. Only the server's loop may call it, but for what the volume calls. */
final class Watch implements Watcher {
    /** The most that is kept between two requests, as on Windows. More makes the client list the directory. */
    static final int MAX_BUFFERED_BYTES = 64 << 10;

    static final int MAX_WAITING = 512;

    private record Waiting(int mostBytes, CompletableFuture<Reply> reply) {}

    private final Loop loop;
    private final Backlog backlog;
    private final InodeId directory;
    private final boolean deep;
    private final int aspects;
    private final int bufferBytes;
    private final Deque<Waiting> waiting = new ArrayDeque<>();
    private Chain buffered;
    private @Nullable Notice last;
    private boolean overflowed;
    private boolean doomed;
    private @Nullable Status ended;

    /** The first request decides all three for the life of the open (MS-FSA section 2.1.5.11). */
    Watch(Loop loop, Backlog backlog, InodeId directory, boolean deep, int aspects, int bufferBytes) {
        this.loop = loop;
        this.backlog = backlog;
        this.directory = directory;
        this.deep = deep;
        this.aspects = aspects;
        this.bufferBytes = Math.min(bufferBytes, MAX_BUFFERED_BYTES);
        buffered = new Chain(4, this.bufferBytes);
    }

    CompletableFuture<Reply> next(Request request, int mostBytes) {
        if (ended != null) {
            return completedFuture(ending(ended));
        }
        Status.INSUFFICIENT_RESOURCES.raiseIf(waiting.size() >= MAX_WAITING);
        var waiter = new Waiting(mostBytes, new CompletableFuture<>());
        waiting.add(waiter);
        deliver();
        doomed(doomed);
        if (!waiter.reply.isDone() && !request.isLast()) {
            // Those behind it in its chain could wait for ever (MS-SMB2 section 3.3.5.2.7).
            waiting.remove(waiter);
            throw new Refusal(Status.INTERNAL_ERROR);
        }
        if (!waiter.reply.isDone()) {
            request.willWait(() -> {
                waiting.remove(waiter);
                waiter.reply.complete(Reply.error(Status.CANCELLED));
            });
        }
        return waiter.reply;
    }

    /** Takes the notices of one change. That a name was modified is left out if it repeats, or if the name is new. */
    void add(List<Notice> notices) {
        if (ended != null) {
            return;
        }
        int before = buffered.out().size();
        List<Bytes> told = null;
        for (Notice notice : notices) {
            if (wants(notice)
                    && !(isModification(notice)
                            && (notice.equals(last) || notice.path().equals(told)))) {
                String name = Spelling.toWindows(notice.path(), notice.stream());
                overflowed = !buffered.add(
                        new Out().int32(notice.action()).countedText(name).align(4));
                last = notice;
                told = isModification(notice) ? told : notice.path();
            }
        }
        backlog.add(buffered.out().size() - before);
        deliver();
        if (overflowed || (backlog.isFull() && !buffered.isEmpty())) {
            forget();
            overflowed = true;
        }
    }

    private boolean wants(Notice notice) {
        return !overflowed
                && (notice.aspects() & aspects) != 0
                && (deep || notice.path().size() <= 1);
    }

    private static boolean isModification(Notice notice) {
        return notice.action() == Notice.MODIFIED || notice.action() == Notice.STREAM_MODIFIED;
    }

    private void forget() {
        backlog.add(-buffered.out().size());
        buffered = new Chain(4, bufferBytes);
        last = null;
    }

    private void deliver() {
        if (waiting.isEmpty() || (buffered.isEmpty() && !overflowed)) {
            return;
        }
        Waiting waiter = waiting.remove();
        Reply reply = overflowed || buffered.out().size() > waiter.mostBytes
                ? ending(Status.NOTIFY_ENUM_DIR)
                : Answers.withData(Status.SUCCESS, buffered.out().toBuffer());
        forget();
        overflowed = false;
        waiter.reply.complete(reply);
    }

    /** Nobody waits on a directory that is to be deleted, since the open is in the way. */
    void doomed(boolean value) {
        doomed = value;
        if (doomed) {
            dismiss(Status.DELETE_PENDING);
        }
    }

    private void dismiss(Status why) {
        while (!waiting.isEmpty()) {
            waiting.remove().reply.complete(ending(why));
        }
    }

    /** Answers those who come later too. */
    void end(Status why) {
        ended = why;
        forget();
        dismiss(why);
    }

    private static Reply ending(Status status) {
        return status.isError() ? Reply.error(status) : Answers.withData(status, ByteBuffer.allocate(0));
    }

    @Override
    public InodeId directory() {
        return directory;
    }

    @Override
    public boolean isDeep() {
        return deep;
    }

    @Override
    public void changed(List<Notice> notices) {
        loop.execute(() -> add(notices));
    }

    @Override
    public void missed() {
        loop.execute(() -> {
            overflowed = true;
            deliver();
        });
    }
}
