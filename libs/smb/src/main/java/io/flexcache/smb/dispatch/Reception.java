package io.flexcache.smb.dispatch;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.session.Connection;
import io.flexcache.smb.session.Sessions;
import io.flexcache.smb.transport.Frame;
import io.flexcache.smb.transport.Link;
import io.flexcache.smb.wire.FirstContact;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Carries what links receive from their network threads to the server's loop. Any thread may call it. */
public final class Reception {
    private final Loop loop;
    private final Sessions sessions;
    private final Commands commands;
    private final Observer observer;
    private final Parking parking = new Parking();
    private final Map<Connection, CompletableFuture<Void>> endings = new HashMap<>();

    public Reception(Loop loop, Sessions sessions, Commands commands, Observer observer) {
        this.loop = loop;
        this.sessions = sessions;
        this.commands = commands;
        this.observer = observer;
    }

    public Link.Receiver receive(Link link) {
        var receiver = new Receiver();
        loop.execute(() -> receiver.conversation =
                new Conversation(loop, sessions.connect(link), commands, observer, parking.new Lot()));
        return receiver;
    }

    /** Completes once the sessions of the links that have closed have ended. */
    public CompletableFuture<Void> settled() {
        return loop.submit(() -> CompletableFuture.allOf(endings.values().toArray(CompletableFuture<?>[]::new)));
    }

    private final class Receiver implements Link.Receiver {
        private @Nullable Conversation conversation;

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
                CompletableFuture<Void> ending = sessions.disconnect(ended.connection());
                endings.put(ended.connection(), ending);
                Futures.always(ending, () -> endings.remove(ended.connection()));
            });
        }
    }
}
