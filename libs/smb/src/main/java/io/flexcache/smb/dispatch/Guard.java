package io.flexcache.smb.dispatch;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.keys.Signer;
import io.flexcache.smb.session.Connection;
import io.flexcache.smb.session.Session;
import io.flexcache.smb.session.Sessions;
import io.flexcache.smb.wire.Message;
import io.flexcache.smb.wire.Violation;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import org.jspecify.annotations.Nullable;

/** Finds a request's session, and holds the request to that session's protection (MS-SMB2 sections 3.3.5.2.4 and 3.3.5.2.9). */
final class Guard {
    private static final int FIRST_LOCK_FLAGS = Request.HEADER_BYTES + 40;
    private static final int UNLOCK = 0x4;

    private final Loop loop;
    private final Sessions sessions;

    Guard(Loop loop, Sessions sessions) {
        this.loop = loop;
        this.sessions = sessions;
    }

    /** Gives null if the request names no session of its connection. It also settles how the response is protected. */
    @Nullable
    Session check(Exchange exchange) {
        Message message = exchange.request();
        Connection connection = exchange.connection();
        boolean isSetup = message.command() == Command.SESSION_SETUP;
        Session session = sessions.find(exchange.sessionId());
        Sealer sealer = exchange.sealer();
        if (session == null) {
            return null;
        }
        if (!session.isOn(connection)) {
            // Only a binding may come from elsewhere, and nobody gets a signature who has not shown the key.
            if (isSetup && message.isSigned() && session.signsElsewhere()) {
                checkSignature(exchange, session);
            }
            return null;
        }
        if (sealer != null) {
            Violation.raiseIf(sealer.sessionId() != session.id(), "it encrypts with another session's key");
        } else if (message.isSigned()) {
            checkSignature(exchange, session);
        } else {
            Status.ACCESS_DENIED.raiseIf(session.signs());
            Violation.raiseIf(
                    message.command() == Command.TREE_CONNECT
                            && connection.agreement().dialect() == Dialect.SMB_3_1_1
                            && session.account().hasSecret(),
                    "its tree connect is not signed");
        }
        if (sealer == null && session.encrypts() && !isSetup) {
            exchange.sealWith(session.requiredSealer());
            throw new Refusal(Status.ACCESS_DENIED);
        }
        if (!session.isWelcome()) {
            Futures.detach(sessions.end(session, Service.Ending.LOGGED_OFF));
            return null;
        }
        Status.NETWORK_SESSION_EXPIRED.raiseIf(session.hasExpired(loop.nanos()) && !outlastsExpiry(message));
        return session;
    }

    private static void checkSignature(Exchange exchange, Session session) {
        Signer signer = session.signer(exchange.connection());
        Status.ACCESS_DENIED.raiseIf(!exchange.request().isSignedBy(signer));
        exchange.signWith(signer);
    }

    /** A client may always let go of what it holds, and ask whether the server is there. */
    private static boolean outlastsExpiry(Message message) {
        return switch (message.command()) {
            case SESSION_SETUP, LOGOFF, CLOSE, ECHO -> true;
            case LOCK -> (message.bytes().getInt(FIRST_LOCK_FLAGS) & UNLOCK) != 0;
            case null, default -> false;
        };
    }
}
