package io.flexcache.origin.session;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.List;

/**
 * Follows one link's messages: greeting, then welcomed, then resumed, until it closes. Nothing changes at the origin before
 * the cache has checked the welcome and resumed. Only the loop may call it.
 */
final class Session implements Link.Listener<Wire.CacheMessage> {
    private static final Duration SILENCE = Duration.ofSeconds(20);

    private enum State {
        GREETING,
        WELCOMED,
        RESUMED
    }

    private final Loop loop;
    private final Outgoing out;
    private final FlushQueue flushes;
    private final CacheWatchers watchers;
    private final Sessions.Handlers handlers;
    private State state = State.GREETING;
    private List<String> capabilities = List.of();
    private long era;
    private long lastHeard;
    private int unanswered;

    Session(Loop loop, Outgoing out, FlushQueue flushes, Sessions.Handlers handlers) {
        this.loop = loop;
        this.out = out;
        this.flushes = flushes;
        watchers = new CacheWatchers(loop, handlers.watches(), out);
        out.onClose(watchers::close);
        this.handlers = handlers;
    }

    @Override
    public void opened() {
        lastHeard = loop.nanos();
        watch();
    }

    /** A link can go silent without closing. */
    private void watch() {
        if (loop.nanos() - lastHeard > SILENCE.toNanos()) {
            out.close("it has gone silent");
        } else if (out.isOpen()) {
            loop.after(SILENCE.dividedBy(2), this::watch);
        }
    }

    @Override
    public void stirred() {
        lastHeard = loop.nanos();
        if (state == State.RESUMED && out.isOpen()) {
            out.peer().heard();
        }
    }

    @Override
    public void received(Wire.CacheMessage message) {
        lastHeard = loop.nanos();
        if (!out.isOpen()) {
            return;
        }
        try {
            switch (state) {
                case GREETING -> greet(message.getHello());
                case WELCOMED -> resume(message);
                case RESUMED -> handle(message);
            }
        } catch (RuntimeException e) {
            Futures.report(e);
            out.close("a message could not be handled: " + e.getMessage());
        }
    }

    private void greet(Wire.Hello hello) {
        if (handlers.handshake().greet(out, hello)) {
            state = State.WELCOMED;
            capabilities = hello.getCapabilitiesList();
            era = hello.getEra();
        }
    }

    private void resume(Wire.CacheMessage message) {
        if (message.hasCompare()) {
            handlers.handshake().compare(out, era, message.getCompare());
        } else if (handlers.handshake().resume(out, capabilities, message)) {
            state = State.RESUMED;
            handlers.windows().told(out.peer(), message.getResume().getServesWindows());
            handlers.leases().renew(out, message);
        } else {
            out.close("it did not resume");
        }
    }

    private void handle(Wire.CacheMessage message) {
        out.peer().heard();
        switch (message.getBodyCase()) {
            case RENEW -> handlers.leases().renew(out, message);
            case SERVES_WINDOWS -> handlers.windows().told(out.peer(), true);
            case EXTENSION -> handlers.leases().extend(out);
            case WATCH -> watchers.take(message.getRequest(), message.getWatch());
            case FLUSH -> flushes.add(message.getMark(), message.getFlush());
            default -> {
                if (!handlers.notices().take(out, message)) {
                    request(message);
                }
            }
        }
    }

    private void request(Wire.CacheMessage message) {
        if (++unanswered > Protocol.MAX_REQUESTS) {
            out.close("it has too many requests under way");
            return;
        }
        long request = message.getRequest();
        Futures.when(handlers.requests().answer(out, message), _ -> unanswered--, thrown -> {
            unanswered--;
            out.send(
                    Lane.CONTROL,
                    Wire.OriginMessage.newBuilder()
                            .setRequest(request)
                            .setFailure(nameOf(VolumeException.failureOf(thrown))));
        });
    }

    private String nameOf(Failure failure) {
        boolean isNew = failure == Failure.LOCKED || failure == Failure.IN_USE;
        return (isNew && !out.peer().knows(Protocol.WINDOWS) ? Failure.ACCESS_DENIED : failure).name();
    }

    @Override
    public void closed(String reason, boolean refused) {
        out.close(reason);
    }
}
