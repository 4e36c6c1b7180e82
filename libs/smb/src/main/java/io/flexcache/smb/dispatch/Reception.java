package io.flexcache.smb.dispatch;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.session.Sessions;
import io.flexcache.smb.transport.Frame;
import io.flexcache.smb.transport.Link;
import io.flexcache.smb.wire.FirstContact;
import io.flexcache.volume.loop.Loop;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Carries what one link receives from its network thread to the server's loop. */
public final class Reception implements Link.Receiver {
    private final Loop loop;
    private final Sessions sessions;
    private final Consumer<CompletableFuture<Void>> endings;
    private @Nullable Conversation conversation;

    /** {@code endings} hears, on the loop, of the work that the link's closing has started. */
    public Reception(
            Loop loop,
            Link link,
            Sessions sessions,
            Commands commands,
            Observer observer,
            Consumer<CompletableFuture<Void>> endings) {
        this.loop = loop;
        this.sessions = sessions;
        this.endings = endings;
        loop.execute(() -> conversation = new Conversation(loop, sessions.connect(link), commands, observer));
    }

    @Override
    public void greeted(FirstContact contact) {
        loop.execute(() -> requireNonNull(conversation).greeted(contact));
    }

    @Override
    public void received(Frame frame) {
        loop.execute(() -> requireNonNull(conversation).received(frame));
    }

    @Override
    public void closed() {
        loop.execute(() -> {
            Conversation ended = requireNonNull(conversation);
            ended.connection().close("the socket has closed");
            ended.cancelAll();
            endings.accept(sessions.disconnect(ended.connection()));
        });
    }
}
