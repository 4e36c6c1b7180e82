package io.flexcache.smb;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Caller;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** A share without files, for tests of what stands in front of one. It gives back what was written last. */
final class StandInShare implements Service {
    static final FileId FILE = new FileId(7, 8);

    final List<Caller> callers = new CopyOnWriteArrayList<>();
    final List<Ending> endings = new CopyOnWriteArrayList<>();
    final AtomicInteger reads = new AtomicInteger();

    private final Loop loop;
    private byte[] content = {};

    StandInShare(Loop loop) {
        this.loop = loop;
    }

    /** A create with a name fails, a notify waits until it is cancelled, and a flush is slow. */
    @Override
    public CompletableFuture<Reply> handle(Request request) {
        ByteBuffer in = request.message();
        Reply done = Reply.of(Fields.emptyBody());
        switch (request.command()) {
            case CREATE -> {
                callers.add(request.tree().caller());
                Status.OBJECT_NAME_NOT_FOUND.raiseIf(in.getChar(64 + 46) > 0);
                request.opened(FILE);
            }
            case CLOSE -> Status.FILE_CLOSED.raiseIf(!request.fileId(64 + 8).equals(FILE));
            case WRITE -> {
                Status.MEDIA_WRITE_PROTECTED.raiseIf(request.tree().isReadOnly());
                content = Fields.bytes(in, 64 + 48, in.getInt(64 + 4));
            }
            case READ -> {
                reads.incrementAndGet();
                return completedFuture(
                        Reply.of(request.buffer(in.getInt(64 + 4)).put(0, content)));
            }
            case CHANGE_NOTIFY -> {
                var reply = new CompletableFuture<Reply>();
                request.willWait(() -> reply.complete(Reply.error(Status.CANCELLED)));
                return reply;
            }
            case FLUSH -> {
                return loop.pause(Duration.ofMillis(1500)).thenApply(_ -> done);
            }
            default -> throw new Refusal(Status.NOT_SUPPORTED);
        }
        return completedFuture(done);
    }

    @Override
    public CompletableFuture<Void> end(Tree tree, Ending why) {
        endings.add(why);
        return Futures.done();
    }
}
