package io.flexcache.identity.kerberos;

import com.sun.security.jgss.ExtendedGSSContext;
import com.sun.security.jgss.InquireType;
import io.flexcache.identity.map.Principal;
import io.flexcache.volume.Bytes;
import java.security.Key;
import java.util.Optional;
import org.ietf.jgss.GSSContext;
import org.ietf.jgss.GSSException;
import org.ietf.jgss.MessageProp;

/** The keys that a node shares with one principal. It does not look for replays, which is the protocol's job. Any thread may call it. */
public final class Context {
    private final GSSContext gss;
    private final Principal principal;

    public Context(GSSContext established, Principal principal) {
        this.gss = established;
        this.principal = principal;
    }

    public Principal principal() {
        return principal;
    }

    /** The secret that both ends have, for a protocol that makes its own keys. */
    public synchronized Bytes sessionKey() throws GSSException {
        var key = (Key) ((ExtendedGSSContext) gss).inquireSecContext(InquireType.KRB5_GET_SESSION_KEY_EX);
        return Bytes.of(key.getEncoded());
    }

    public synchronized byte[] sign(byte[] message) {
        try {
            return gss.getMIC(message, 0, message.length, new MessageProp(0, false));
        } catch (GSSException e) {
            throw new IllegalStateException("An established context cannot sign", e);
        }
    }

    public synchronized boolean verifies(byte[] message, byte[] signature) {
        try {
            gss.verifyMIC(signature, 0, signature.length, message, 0, message.length, new MessageProp(0, false));
            return true;
        } catch (GSSException | RuntimeException _) {
            return false;
        }
    }

    public synchronized byte[] seal(byte[] message) {
        try {
            return gss.wrap(message, 0, message.length, new MessageProp(0, true));
        } catch (GSSException e) {
            throw new IllegalStateException("An established context cannot seal", e);
        }
    }

    /** Nothing for a token that was altered, or was not encrypted. */
    public synchronized Optional<byte[]> unseal(byte[] token) {
        try {
            var how = new MessageProp(0, true);
            byte[] message = gss.unwrap(token, 0, token.length, how);
            return how.getPrivacy() ? Optional.of(message) : Optional.empty();
        } catch (GSSException | RuntimeException _) {
            return Optional.empty();
        }
    }
}
