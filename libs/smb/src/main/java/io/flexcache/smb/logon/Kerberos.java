package io.flexcache.smb.logon;

import static java.util.Objects.requireNonNull;

import io.flexcache.identity.kerberos.Acceptor;
import io.flexcache.identity.kerberos.Context;
import java.net.InetAddress;
import org.ietf.jgss.GSSException;
import org.jspecify.annotations.Nullable;

/** A logon with a ticket, which takes one token (RFC 4121). */
final class Kerberos implements Mechanism {
    private final Acceptor acceptor;
    private final InetAddress client;
    private @Nullable Context context;

    Kerberos(Acceptor acceptor, InetAddress client) {
        this.acceptor = acceptor;
        this.client = client;
    }

    @Override
    public Step accept(byte[] token) {
        try {
            Acceptor.Accepted accepted = acceptor.accept(token, client);
            context = accepted.context();
            return new Step.Done(accepted.answer(), new Account.Ticket(context.principal()), context.sessionKey());
        } catch (GSSException _) {
            return new Step.Denied(Denial.BAD_TICKET, "");
        }
    }

    @Override
    public byte[] sign(byte[] message) {
        return requireNonNull(context).sign(message);
    }

    @Override
    public boolean verifies(byte[] message, byte[] signature) {
        return requireNonNull(context).verifies(message, signature);
    }
}
