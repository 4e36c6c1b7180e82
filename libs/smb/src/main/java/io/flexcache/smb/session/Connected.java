package io.flexcache.smb.session;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.wire.Response;
import io.flexcache.volume.Caller;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** A tree, with what stands behind it. */
public final class Connected implements Tree {
    private final int id;
    private final Session session;
    private final Service service;
    private final String host;

    Connected(int id, Session session, Service service, String host) {
        this.id = id;
        this.session = session;
        this.service = service;
        this.host = host;
    }

    public int id() {
        return id;
    }

    public Service service() {
        return service;
    }

    /** What the client called the server. */
    public String host() {
        return host;
    }

    public boolean hasEnded() {
        return !equals(session.tree(id));
    }

    public CompletableFuture<Void> end(Service.Ending why) {
        session.trees().remove(id);
        return service.end(this, why);
    }

    @Override
    public long sessionId() {
        return session.id();
    }

    @Override
    public UUID clientGuid() {
        return session.agreement().offer().guid();
    }

    @Override
    public Dialect dialect() {
        return session.agreement().dialect();
    }

    @Override
    public Caller caller() {
        return session.caller();
    }

    @Override
    public boolean isReadOnly() {
        return session.isReadOnly();
    }

    @Override
    public boolean breakOplock(ByteBuffer body) {
        session.channels().keySet().forEach(Connection::sendAnswered);
        for (Connection connection : session.channels().keySet()) {
            if (connection.isOpen()) {
                connection.link().send(List.of(Response.breaking(session.id(), body)), session.requiredSealer());
                return true;
            }
        }
        return false;
    }
}
