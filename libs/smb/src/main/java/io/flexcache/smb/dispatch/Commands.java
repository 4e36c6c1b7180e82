package io.flexcache.smb.dispatch;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Limits;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.negotiate.Agreement;
import io.flexcache.smb.negotiate.Negotiator;
import io.flexcache.smb.session.Connected;
import io.flexcache.smb.session.Connection;
import io.flexcache.smb.session.Session;
import io.flexcache.smb.session.SessionSetup;
import io.flexcache.smb.session.Sessions;
import io.flexcache.smb.session.Shares;
import io.flexcache.smb.wire.Fields;
import io.flexcache.smb.wire.FirstContact;
import io.flexcache.smb.wire.Message;
import io.flexcache.smb.wire.Sizes;
import io.flexcache.smb.wire.Violation;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Checks a request, and gives it to whatever serves its command (MS-SMB2 section 3.3.5.2). */
public final class Commands {
    private final Loop loop;
    private final Negotiator negotiator;
    private final Sessions sessions;
    private final SessionSetup setup;
    private final Shares shares;
    private final Limits limits;
    private final Guard guard;
    private final ServerControls controls;

    public Commands(
            Loop loop, Negotiator negotiator, Sessions sessions, SessionSetup setup, Shares shares, Limits limits) {
        this.loop = loop;
        this.negotiator = negotiator;
        this.sessions = sessions;
        this.setup = setup;
        this.shares = shares;
        this.limits = limits;
        guard = new Guard(loop, sessions);
        controls = new ServerControls(negotiator);
    }

    Reply greet(Connection connection, FirstContact contact) {
        Negotiator.Outcome outcome = negotiator.answer(contact);
        connection.agree(outcome.agreement());
        return outcome.reply();
    }

    /** It may throw what its future may fail with. */
    CompletableFuture<Reply> serve(Exchange exchange) {
        Message message = exchange.request();
        Violation.raiseIf(
                exchange.connection().hasAgreed() == (message.command() == Command.NEGOTIATE),
                "it must negotiate first, and once");
        Session session = guard.check(exchange);
        Status.INVALID_PARAMETER.raiseIf(!Sizes.isWhole(message) || (session == null && message.isRelated()));
        return switch (exchange.command()) {
            case NEGOTIATE -> completedFuture(negotiate(exchange));
            case SESSION_SETUP -> setup.handle(exchange);
            case ECHO -> completedFuture(Reply.of(Fields.emptyBody()));
            default -> {
                if (session == null) {
                    throw new Refusal(Status.USER_SESSION_DELETED);
                }
                yield inSession(exchange, session);
            }
        };
    }

    private Reply negotiate(Exchange exchange) {
        Connection connection = exchange.connection();
        Negotiator.Outcome outcome = negotiator.answer(exchange.message());
        connection.agree(outcome.agreement());
        connection.record(List.of(exchange.message()));
        exchange.beforeSending(connection::record);
        return outcome.reply();
    }

    private CompletableFuture<Reply> inSession(Exchange exchange, Session session) {
        exchange.checkInheritance();
        if (exchange.command() == Command.LOGOFF) {
            return sessions.end(session, Service.Ending.LOGGED_OFF).thenApply(_ -> Reply.of(Fields.emptyBody()));
        }
        if (exchange.command() == Command.TREE_CONNECT) {
            return completedFuture(shares.connect(exchange, session));
        }
        Connected tree = session.tree(exchange.treeId());
        if (tree == null) {
            throw new Refusal(Status.NETWORK_NAME_DELETED);
        }
        if (exchange.command() == Command.TREE_DISCONNECT) {
            return tree.end(Service.Ending.DISCONNECTED).thenApply(_ -> Reply.of(Fields.emptyBody()));
        }
        exchange.enter(tree);
        checkCharge(exchange.request(), exchange.connection().agreement());
        // Others wait for the answer to a break, so no limit holds it back.
        CompletableFuture<Void> turn = exchange.command() == Command.OPLOCK_BREAK
                ? Futures.done()
                : limits.operation(exchange.connection().link().peer());
        return turn.isDone() && !turn.isCompletedExceptionally()
                ? inTree(exchange, session)
                : turn.handleAsync((_, thrown) -> thrown == null, loop).thenCompose(hasTurn -> {
                    Status.INSUFFICIENT_RESOURCES.raiseIf(!hasTurn);
                    Status.NETWORK_NAME_DELETED.raiseIf(tree.hasEnded());
                    return inTree(exchange, session);
                });
    }

    /** Section 3.3.5.2.5. */
    private static void checkCharge(Message message, Agreement agreement) {
        long bytes = Math.max(Sizes.brought(message), Sizes.wanted(message));
        Status.INVALID_PARAMETER.raiseIf(bytes > agreement.maxBytes(message.command())
                || bytes > (long) message.creditCharge() * Sizes.CREDIT_BYTES);
    }

    private CompletableFuture<Reply> inTree(Exchange exchange, Session session) {
        Command command = exchange.command();
        Optional<Reply> own = command == Command.IOCTL ? controls.answer(exchange) : Optional.empty();
        if (own.isPresent()) {
            return completedFuture(own.get());
        }
        Service service = exchange.tree().service();
        boolean mayChange = command == Command.WRITE || command == Command.SET_INFO || command == Command.IOCTL;
        if (!mayChange || !exchange.tree().dialect().isAtLeast(Dialect.SMB_3_0)) {
            return service.handle(exchange);
        }
        short sequence = exchange.request().channelSequence();
        Status.FILE_NOT_AVAILABLE.raiseIf(!session.sequence().begin(sequence, exchange.isReplay()));
        return completedFuture(exchange)
                .thenCompose(service::handle)
                .whenComplete((_, _) -> session.sequence().end(sequence));
    }
}
