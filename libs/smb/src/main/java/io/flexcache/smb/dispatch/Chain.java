package io.flexcache.smb.dispatch;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.transport.Frame;
import io.flexcache.smb.wire.Message;
import io.flexcache.smb.wire.Response;
import io.flexcache.smb.wire.Violation;
import io.flexcache.volume.loop.Futures;
import java.nio.BufferUnderflowException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Serves one frame's requests in order, and sends their responses together (MS-SMB2 section 3.3.5.2.7). */
final class Chain {
    private final Conversation conversation;
    private final Frame frame;
    private List<Response> unsent = new ArrayList<>(1);
    private @Nullable Sealer sealer;
    private @Nullable Exchange last;
    private int next;

    Chain(Conversation conversation, Frame frame) {
        this.conversation = conversation;
        this.frame = frame;
        sealer = frame.sealer();
    }

    Frame frame() {
        return frame;
    }

    void advance() {
        while (next < frame.messages().size() && conversation.connection().isOpen()) {
            Message message = frame.messages().get(next++);
            if (message.command() == Command.CANCEL) {
                conversation.cancel(message);
                continue;
            }
            var exchange = new Exchange(conversation, this, message, last);
            last = exchange;
            CompletableFuture<Reply> reply = conversation.serve(exchange).exceptionally(this::refusal);
            if (!reply.isDone()) {
                conversation.await(exchange);
                Futures.detach(reply.thenAccept(given -> {
                    exchange.answer(given);
                    advance();
                }));
                return;
            }
            exchange.answer(reply.join());
        }
        flush();
        conversation.finish(frame);
    }

    private Reply refusal(Throwable thrown) {
        return Reply.error(
                switch (Futures.cause(thrown)) {
                    case Refusal refusal -> refusal.status();
                    case IndexOutOfBoundsException _, BufferUnderflowException _ -> Status.INVALID_PARAMETER;
                    case Violation violation -> {
                        conversation.connection().close(String.valueOf(violation.getMessage()));
                        yield Status.ACCESS_DENIED;
                    }
                    case Throwable fault -> {
                        Futures.report(fault);
                        yield Status.INTERNAL_ERROR;
                    }
                });
    }

    /** Has the responses encrypted, though the requests were not. */
    void sealWith(@Nullable Sealer required) {
        sealer = sealer == null ? required : sealer;
    }

    boolean isSealed() {
        return sealer != null;
    }

    void add(Response response) {
        unsent.add(response);
        conversation.holdsBack(this);
    }

    /** Linux loses the responses that share a frame with an interim one. */
    void sendAlone(Response response) {
        flush();
        add(response);
        flush();
    }

    void flush() {
        conversation.hasSent(this);
        if (!unsent.isEmpty() && conversation.connection().isOpen()) {
            conversation.connection().link().send(unsent, sealer);
            unsent = new ArrayList<>(1);
        }
    }
}
