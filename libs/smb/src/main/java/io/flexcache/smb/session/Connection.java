package io.flexcache.smb.session;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.keys.Transcript;
import io.flexcache.smb.negotiate.Agreement;
import io.flexcache.smb.transport.Link;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the server knows of one link. */
public final class Connection {
    private final Link link;
    private final Credits credits = new Credits();
    private final Set<Session> sessions = new LinkedHashSet<>();
    private final Map<Long, Attempt> attempts = new HashMap<>();
    private @Nullable Agreement agreement;
    private Transcript transcript = Transcript.EMPTY;
    private Runnable sendAnswered = () -> {};
    private long emptySince;
    private boolean isOpen = true;

    Connection(Link link, long nowNanos) {
        this.link = link;
        emptySince = nowNanos;
    }

    public Link link() {
        return link;
    }

    public Credits credits() {
        return credits;
    }

    public boolean hasAgreed() {
        return agreement != null;
    }

    public Agreement agreement() {
        return requireNonNull(agreement);
    }

    public void agree(@Nullable Agreement agreed) {
        agreement = agreed;
    }

    /** Adds a message of the negotiation to what each logon's keys rest on. */
    public void record(List<ByteBuffer> message) {
        transcript = transcript.plus(message);
    }

    Transcript transcript() {
        return transcript;
    }

    public void onSendAnswered(Runnable task) {
        sendAnswered = task;
    }

    /** Sends the responses that wait for the rest of their chains, since a break must follow the grant that it is about. */
    void sendAnswered() {
        sendAnswered.run();
    }

    public boolean isOpen() {
        return isOpen;
    }

    /** Nothing more of it is served from now on. */
    public void close(String why) {
        if (isOpen) {
            isOpen = false;
            link.close(why);
        }
    }

    Set<Session> sessions() {
        return sessions;
    }

    /** The logons under way, by their sessions' ids. */
    Map<Long, Attempt> attempts() {
        return attempts;
    }

    /** For how long it has had no session, as far as the calls of this have seen. */
    Duration emptyFor(long nowNanos) {
        if (!sessions.isEmpty()) {
            emptySince = nowNanos;
        }
        return Duration.ofNanos(nowNanos - emptySince);
    }
}
