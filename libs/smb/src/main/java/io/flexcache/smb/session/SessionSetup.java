package io.flexcache.smb.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.keys.Derivation;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.keys.Signer;
import io.flexcache.smb.logon.Account;
import io.flexcache.smb.logon.Denial;
import io.flexcache.smb.logon.Logons;
import io.flexcache.smb.logon.Step;
import io.flexcache.smb.negotiate.Agreement;
import io.flexcache.smb.wire.Fields;
import io.flexcache.smb.wire.Message;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Makes a session, renews one, or binds one to another connection (MS-SMB2 section 3.3.5.5). */
public final class SessionSetup {
    /** Logons under way on a connection that has a session. A stranger's has fewer. */
    static final int MAX_ATTEMPTS = 64;

    static final int MAX_STRANGER_ATTEMPTS = 4;
    static final int MAX_CHANNELS = 32;

    private static final int BODY = Request.HEADER_BYTES;
    private static final int BINDING = 0x1;
    private static final int SIGNING_REQUIRED = 0x2;
    private static final int IS_GUEST = 0x1;
    private static final int IS_NULL = 0x2;
    private static final int ENCRYPT_DATA = 0x4;

    private final Loop loop;
    private final Sessions sessions;
    private final Logons logons;
    private final Callers callers;

    public SessionSetup(Loop loop, Sessions sessions, Logons logons, Callers callers) {
        this.loop = loop;
        this.sessions = sessions;
        this.logons = logons;
        this.callers = callers;
    }

    /** The request's signature has been checked, if it has one and its session exists. */
    public CompletableFuture<Reply> handle(Answering exchange) {
        Connection connection = exchange.connection();
        ByteBuffer message = exchange.request().bytes();
        byte[] token = Fields.bytes(message, message.getChar(BODY + 12), message.getChar(BODY + 14));
        long id = exchange.sessionId() == 0 ? sessions.newId() : exchange.sessionId();
        Attempt attempt = attempt(exchange, id);
        Status.REQUEST_NOT_ACCEPTED.raiseIf(attempt.isBusy);
        attempt.isBusy = true;
        attempt.transcript = attempt.transcript.plus(List.of(message));
        return attempt.logon
                .accept(token)
                .thenComposeAsync(
                        step -> {
                            attempt.isBusy = false;
                            boolean isCurrent = connection.attempts().remove(id, attempt)
                                    && connection.isOpen()
                                    && (attempt.session == null || attempt.session.equals(sessions.find(id)));
                            Status.USER_SESSION_DELETED.raiseIf(!isCurrent);
                            return switch (step) {
                                case Step.More more -> goOn(exchange, id, attempt, more);
                                case Step.Done done -> conclude(exchange, id, attempt, done);
                                case Step.Denied denied -> deny(attempt, denied.why());
                            };
                        },
                        loop);
    }

    private Attempt attempt(Answering exchange, long id) {
        Connection connection = exchange.connection();
        Message request = exchange.request();
        Session session = sessions.find(id);
        boolean isBinding = exchange.sessionId() != 0 && (request.bytes().get(BODY + 2) & BINDING) != 0;
        if (isBinding) {
            checkBinding(session, connection, request);
        }
        Attempt attempt = connection.attempts().get(id);
        if (attempt == null) {
            Status.USER_SESSION_DELETED.raiseIf(
                    exchange.sessionId() != 0 && !isBinding && (session == null || !session.isOn(connection)));
            Status.INSUFFICIENT_RESOURCES.raiseIf(connection.attempts().size()
                    >= (connection.link().isTrusted() ? MAX_ATTEMPTS : MAX_STRANGER_ATTEMPTS));
            attempt = new Attempt(
                    logons.begin(connection.link().peer()), session, isBinding, connection.transcript(), loop.nanos());
            connection.attempts().put(id, attempt);
        }
        Status.INVALID_PARAMETER.raiseIf(attempt.isBinding != isBinding);
        return attempt;
    }

    private void checkBinding(@Nullable Session session, Connection connection, Message request) {
        if (session == null) {
            throw new Refusal(Status.USER_SESSION_DELETED);
        }
        Agreement first = session.agreement();
        Agreement next = connection.agreement();
        Status.NOT_SUPPORTED.raiseIf(
                !first.signing().allowsBinding() || !next.signing().allowsBinding());
        Status.REQUEST_NOT_ACCEPTED.raiseIf(!next.dialect().isAtLeast(Dialect.SMB_3_0));
        Status.INVALID_PARAMETER.raiseIf(
                first.dialect() != next.dialect() || first.encryption() != next.encryption() || !request.isSigned());
        Status.NETWORK_SESSION_EXPIRED.raiseIf(session.hasExpired(loop.nanos()));
        Status.NOT_SUPPORTED.raiseIf(!session.account().hasSecret());
        Status.REQUEST_NOT_ACCEPTED.raiseIf(session.isOn(connection));
    }

    private static CompletableFuture<Reply> goOn(Answering exchange, long id, Attempt attempt, Step.More more) {
        exchange.connection().attempts().put(id, attempt);
        exchange.answerAsSession(id);
        exchange.beforeSending(response -> attempt.transcript = attempt.transcript.plus(response));
        return completedFuture(reply(Status.MORE_PROCESSING_REQUIRED, 0, more.token()));
    }

    /** A session that fails to renew itself ends, unless the server was only busy. */
    private CompletableFuture<Reply> deny(Attempt attempt, Denial why) {
        if (attempt.session == null || attempt.isBinding || why == Denial.BUSY) {
            return completedFuture(Reply.error(why.status()));
        }
        Denial told = why == Denial.NO_NAME ? Denial.ANOTHER_USER : why;
        return sessions.end(attempt.session, Service.Ending.LOGGED_OFF).thenApply(_ -> Reply.error(told.status()));
    }

    private CompletableFuture<Reply> conclude(Answering exchange, long id, Attempt attempt, Step.Done done) {
        Connection connection = exchange.connection();
        var keys = new Derivation(connection.agreement().dialect(), done.secret(), attempt.transcript);
        Session session = attempt.session;
        if (session != null && !attempt.isBinding) {
            if (!session.mayBecome(done.account())) {
                logons.note(
                        new Step.Denied(Denial.ANOTHER_USER, ""),
                        connection.link().peer());
                // A name that the map lacks gets one answer, whether or not guests are let in.
                return deny(
                        attempt, done.account() instanceof Account.Guest ? Denial.UNKNOWN_USER : Denial.ANOTHER_USER);
            }
            session.renew(done.account(), loop.nanos());
            return completedFuture(welcome(session, done));
        }
        Status.INSUFFICIENT_RESOURCES.raiseIf(!sessions.hasRoom(connection));
        var signer = new Signer(connection.agreement().signing(), keys.signingKey());
        if (session == null) {
            session = open(exchange, id, done.account(), keys, signer);
        } else {
            Status.ACCESS_DENIED.raiseIf(!callers.areSame(session.account(), done.account()));
            Status.INSUFFICIENT_RESOURCES.raiseIf(session.channels().size() >= MAX_CHANNELS);
        }
        sessions.bind(session, connection, signer);
        exchange.answerAsSession(id);
        if (done.account().hasSecret()) {
            exchange.signWith(signer);
        }
        Reply reply = welcome(session, done);
        return attempt.isBinding
                ? completedFuture(reply)
                : endPrevious(exchange, session).thenApply(_ -> reply);
    }

    private Session open(Answering exchange, long id, Account account, Derivation keys, Signer signer) {
        Agreement agreement = exchange.connection().agreement();
        Policy policy = callers.policy();
        Encryption cipher = agreement.encryption();
        if (policy.requiresEncryption() && (cipher == null || !account.hasSecret())) {
            logons.note(
                    new Step.Denied(Denial.UNENCRYPTED, ""),
                    exchange.connection().link().peer());
            throw new Refusal(Denial.UNENCRYPTED.status());
        }
        boolean signs = policy.requiresSigning()
                || agreement.offer().requiresSigning()
                || (exchange.request().bytes().get(BODY + 3) & SIGNING_REQUIRED) != 0;
        var protection = new Session.Protection(
                signer,
                cipher == null ? null : new Sealer(id, cipher, keys.keyToClient(cipher), keys.keyToServer(cipher)),
                signs && account.hasSecret(),
                policy.requiresEncryption());
        return new Session(id, agreement, protection, callers, account, loop.nanos());
    }

    /** A client that has lost its connection names its old session, whose opens would be in its way. */
    private CompletableFuture<Void> endPrevious(Answering exchange, Session session) {
        Session previous = sessions.find(exchange.request().bytes().getLong(BODY + 16));
        return previous != null && !previous.equals(session) && callers.areSame(previous.account(), session.account())
                ? sessions.end(previous, Service.Ending.LOST)
                : Futures.done();
    }

    private static Reply welcome(Session session, Step.Done done) {
        int kind = switch (done.account()) {
            case Account.Guest _ -> IS_GUEST;
            case Account.Anonymous _ -> IS_NULL;
            case Account.Password _, Account.Ticket _ -> 0;
        };
        return reply(Status.SUCCESS, kind | (session.encrypts() ? ENCRYPT_DATA : 0), done.token());
    }

    private static Reply reply(Status status, int flags, Bytes token) {
        ByteBuffer out = Fields.allocate(8 + Math.max(1, token.length()))
                .putShort((short) 9)
                .putShort((short) flags)
                .putShort((short) (BODY + 8))
                .putShort((short) token.length())
                .put(token.toArray());
        return new Reply(status, List.of(out.clear()));
    }
}
