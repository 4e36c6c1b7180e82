package io.flexcache.smb.dispatch;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.keys.Signer;
import io.flexcache.smb.session.Answering;
import io.flexcache.smb.session.Connected;
import io.flexcache.smb.session.Connection;
import io.flexcache.smb.wire.Message;
import io.flexcache.smb.wire.Response;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One request, and what is known of its response so far. */
final class Exchange implements Request, Answering {
    private final Conversation conversation;
    private final Chain chain;
    private final Message message;
    private final long startedAt;
    private long sessionId;
    private int treeId;
    private @Nullable Connected tree;
    private @Nullable Signer signer;
    private @Nullable Consumer<List<ByteBuffer>> reader;

    /** What a related request takes over: the file, or else why there is none. */
    private @Nullable FileId file;

    private @Nullable Status failure;
    private @Nullable Runnable onCancel;
    private boolean isCancelled;
    private boolean hasNoRoom;
    private boolean isAsync;
    private boolean isAnswered;

    Exchange(Conversation conversation, Chain chain, Message message, @Nullable Exchange before) {
        this.conversation = conversation;
        this.chain = chain;
        this.message = message;
        startedAt = conversation.nanos();
        sessionId = message.sessionId();
        treeId = message.treeId();
        if (message.isRelated() && before == null) {
            failure = Status.INVALID_PARAMETER;
        } else if (message.isRelated() && before != null) {
            sessionId = before.sessionId;
            treeId = before.treeId;
            file = before.file;
            failure = before.failure;
        }
    }

    long startedAt() {
        return startedAt;
    }

    @Override
    public long sessionId() {
        return sessionId;
    }

    int treeId() {
        return treeId;
    }

    /** What decrypted the request, if it was encrypted. */
    @Nullable
    Sealer sealer() {
        return chain.frame().sealer();
    }

    void sealWith(@Nullable Sealer required) {
        chain.sealWith(required);
    }

    /** Section 3.3.5.2.7.2. Windows goes on after any failure but a create's. */
    void checkInheritance() {
        if (failure != null) {
            throw new Refusal(failure);
        }
    }

    void enter(Connected connected) {
        tree = connected;
    }

    @Override
    public Connection connection() {
        return conversation.connection();
    }

    @Override
    public Message request() {
        return message;
    }

    @Override
    public void answerAsSession(long id) {
        sessionId = id;
    }

    @Override
    public void answerAsTree(int id) {
        treeId = id;
    }

    @Override
    public void signWith(Signer key) {
        signer = key;
    }

    @Override
    public void beforeSending(Consumer<List<ByteBuffer>> next) {
        reader = next;
    }

    @Override
    public Command command() {
        return requireNonNull(message.command());
    }

    @Override
    public Connected tree() {
        return requireNonNull(tree);
    }

    @Override
    public ByteBuffer message() {
        return message.bytes().duplicate().order(ByteOrder.LITTLE_ENDIAN);
    }

    @Override
    public ByteBuffer buffer(int bytes) {
        return chain.frame().lend(bytes);
    }

    @Override
    public FileId fileId(int index) {
        var named = new FileId(message.bytes().getLong(index), message.bytes().getLong(index + Long.BYTES));
        if (file == null || !message.isRelated()) {
            file = named;
        }
        return file;
    }

    @Override
    public void opened(FileId id) {
        file = id;
    }

    @Override
    public boolean isReplay() {
        return message.isReplay();
    }

    @Override
    public boolean isLast() {
        return message.isLast();
    }

    @Override
    public void willWait(Runnable cancelled) {
        if (isAnswered) {
            return;
        }
        onCancel = cancelled;
        hasNoRoom = !conversation.park(chain.frame());
        if (isCancelled || hasNoRoom) {
            conversation.later(this::cancel);
        } else if (mayGoAsync()) {
            goAsync();
        }
    }

    /** Clients leave cancels unsigned, since all that one can do is to end a wait. */
    boolean believes(Message cancel) {
        return !cancel.isSigned() || signer == null || chain.isSealed() || cancel.isSignedBy(signer);
    }

    void cancel() {
        isCancelled = true;
        Runnable task = onCancel;
        onCancel = null;
        if (task != null) {
            task.run();
        }
    }

    /** A logon's responses are hashed into its keys, so it has no others. */
    boolean mayGoAsync() {
        return !isAsync && message.command() != Command.SESSION_SETUP;
    }

    /** Section 3.3.4.2. The interim response is not signed: with GMAC it would use up the final one's nonce. */
    void goAsync() {
        Response interim = response(Reply.error(Status.PENDING));
        isAsync = true;
        interim.markAsync();
        chain.sendAlone(interim);
    }

    void answer(Reply given) {
        isAnswered = true;
        onCancel = null;
        Reply reply =
                hasNoRoom && given.status() == Status.CANCELLED ? Reply.error(Status.INSUFFICIENT_RESOURCES) : given;
        if (message.command() == Command.CREATE && reply.status() != Status.SUCCESS) {
            failure = reply.status();
        }
        Response response = response(reply);
        if (isAsync) {
            response.markAsync();
        }
        if (signer != null && !chain.isSealed()) {
            response.signWith(signer);
        } else if (message.isSigned() && !chain.isSealed() && reply.status().isError()) {
            response.flagAsSigned();
        }
        if (reader == null) {
            chain.add(response);
        } else {
            reader.accept(response.finish());
            chain.sendAlone(response);
        }
        conversation.answered(this, reply.status());
    }

    /** Credits go with the first response. A stranger gets only what its next step needs. */
    private Response response(Reply reply) {
        int wanted = connection().link().isTrusted() ? message.creditsWanted() : 1;
        return Response.to(
                message,
                reply,
                sessionId,
                treeId,
                isAsync ? 0 : connection().credits().grant(wanted));
    }
}
