package io.flexcache.nfs.v4.state;

import static java.util.Objects.requireNonNull;

import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Callbacks over a connection that the client made, through one slot (RFC 8881 section 2.10.3). */
public final class Backchannel implements CallbackPath {
    private static final int CB_SEQUENCE = 11;

    /** How the client wants to be called; without a credential that we can use, it cannot be. */
    public record Terms(
            int minorVersion, int program, @Nullable Credential credential) {}

    private final Site site;
    private final UUID session;
    private final Turns<UUID> slot;
    private Terms terms;
    private @Nullable Connection connection;
    private int sequence = 1;

    Backchannel(Site site, UUID session, Terms terms) {
        this.site = site;
        this.session = session;
        this.terms = terms;
        this.slot = new Turns<>(site.transport().loop());
    }

    public void agree(Terms next) {
        terms = next;
    }

    public void bind(Connection next) {
        connection = next;
    }

    /** Whether there was a connection, and the client should bind another. */
    public boolean isLost() {
        return connection != null && !connection.isOpen();
    }

    @Override
    public boolean isUp() {
        return connection != null && connection.isOpen() && terms.credential() != null;
    }

    @Override
    public CompletableFuture<XdrReader> send(int operation, Consumer<XdrWriter> arguments) {
        return slot.take(session, () -> {
            Status.DELAY.raiseIf(!isUp());
            Connection current = requireNonNull(connection);
            var header = new Connection.Header(
                    ThreadLocalRandom.current().nextInt(),
                    terms.program(),
                    VERSION,
                    CB_COMPOUND,
                    requireNonNull(terms.credential()));
            CompletableFuture<XdrReader> reply = current.call(header, out -> {
                out.string("").int32(terms.minorVersion()).int32(0).int32(2).int32(CB_SEQUENCE);
                // Slot 0 of 1, no caching, and no referring calls: a recall that overtakes its grant is sent again.
                arguments.accept(Session.encodeId(out, session)
                        .int32(sequence)
                        .zeros(4 * Integer.BYTES)
                        .int32(operation));
            });
            // The slot cannot be reused while its call may yet run. A new connection makes the client start afresh.
            Future<?> timer = site.after(site.lease(), current::close);
            return reply.whenComplete((_, _) -> timer.cancel(false)).thenApply(this::afterSequence);
        });
    }

    private XdrReader afterSequence(XdrReader reply) {
        XdrReader results = CallbackPath.results(reply);
        results.int32();
        int status = results.int32();
        // If the last call's answer was lost, this one counted as its retry; the slot has moved on either way.
        if (status == Status.OK.code()
                || status == Status.RETRY_UNCACHED_REP.code()
                || status == Status.SEQ_FALSE_RETRY.code()) {
            sequence++;
        }
        Status.DELAY.raiseIf(status != Status.OK.code());
        results.fixed(Session.ID_BYTES + 4 * Integer.BYTES);
        return CallbackPath.succeeded(results);
    }
}
