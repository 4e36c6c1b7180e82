package io.flexcache.identity.ldap;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPConnectionOptions;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPURL;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.extensions.StartTLSExtendedRequest;
import com.unboundid.util.ssl.HostNameSSLSocketVerifier;
import io.flexcache.identity.health.Authorities;
import io.flexcache.identity.health.WatchedFiles;
import io.flexcache.identity.map.Rules;
import io.flexcache.volume.UserError;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** Has work done over a bound connection, at the first of a directory's servers where that succeeds. No password is sent before TLS is up. */
final class Dialer {
    private static final int CONNECT_MILLIS = 5000;
    private static final int ANSWER_MILLIS = 30_000;
    private static final int MAX_MESSAGE_BYTES = 16 << 20;

    private Dialer() {}

    interface Work<T> {
        T over(LDAPConnection connection) throws DirectoryFailure;
    }

    /** If every server fails, it throws the first one's failure. */
    static <T> T ask(LdapOptions options, Work<T> work) throws DirectoryFailure {
        SSLSocketFactory tls;
        String password;
        try {
            tls = tls(options.caFile());
            password = options.bindDn().isEmpty() ? "" : password(options.passwordFile());
        } catch (UserError e) {
            throw new DirectoryFailure("BadDirectorySettings", String.valueOf(e.getMessage()), e);
        }
        DirectoryFailure first = null;
        for (String url : options.urls()) {
            try (LDAPConnection connection = dial(url, tls, options.bindDn(), password)) {
                return work.over(connection);
            } catch (DirectoryFailure e) {
                first = first == null ? e : first;
            } catch (LDAPException e) {
                first = first == null ? explained(url, options.bindDn(), e) : first;
            }
        }
        throw requireNonNull(first);
    }

    private static LDAPConnection dial(String text, SSLSocketFactory tls, String bindDn, String password)
            throws LDAPException {
        var url = new LDAPURL(text);
        var options = new LDAPConnectionOptions();
        options.setConnectTimeoutMillis(CONNECT_MILLIS);
        options.setResponseTimeoutMillis(ANSWER_MILLIS);
        options.setMaxMessageSize(MAX_MESSAGE_BYTES);
        options.setFollowReferrals(false);
        options.setUseSynchronousMode(true);
        options.setSSLSocketVerifier(new HostNameSSLSocketVerifier(true));
        boolean direct = url.getScheme().equals("ldaps");
        var connection = new LDAPConnection(direct ? tls : null, options, requireNonNull(url.getHost()), url.getPort());
        try {
            if (!direct) {
                var started = connection.processExtendedOperation(new StartTLSExtendedRequest(tls));
                if (!started.getResultCode().equals(ResultCode.SUCCESS)) {
                    throw new LDAPException(started);
                }
            }
            if (!bindDn.isEmpty()) {
                connection.bind(bindDn, password);
            }
            return connection;
        } catch (LDAPException e) {
            boolean inPlain = connection.getSSLSession() == null;
            connection.close();
            throw inPlain
                    ? new LDAPException(e.getResultCode(), new SSLException("StartTLS failed: " + innermost(e)))
                    : e;
        }
    }

    private static DirectoryFailure explained(String url, String bindDn, LDAPException e) {
        if (e.getResultCode().equals(ResultCode.INVALID_CREDENTIALS)
                || e.getResultCode().equals(ResultCode.INVALID_DN_SYNTAX)) {
            return new DirectoryFailure(
                    "BindRefused", "%s refused the name %s or its password".formatted(url, Rules.quoted(bindDn)), e);
        }
        boolean ofTls = Stream.<Throwable>iterate(e, Objects::nonNull, Throwable::getCause)
                        .anyMatch(SSLException.class::isInstance)
                || String.valueOf(e.getMessage()).contains("Hostname verification failed");
        return ofTls
                ? new DirectoryFailure(
                        "DirectoryNotTrusted",
                        "there is no TLS with %s; its certificate must name that host and come from the authority given: %s"
                                .formatted(url, innermost(e)),
                        e)
                : new DirectoryFailure(
                        "DirectoryUnreachable", "%s does not answer: %s".formatted(url, innermost(e)), e);
    }

    static String innermost(Throwable thrown) {
        Throwable cause = thrown.getCause();
        if (cause != null) {
            return innermost(cause);
        }
        return thrown instanceof UnknownHostException
                ? "the host's name is unknown"
                : requireNonNullElse(thrown.getMessage(), thrown.toString()).replaceFirst("\\.$", "");
    }

    private static String password(@Nullable Path file) {
        if (file == null) {
            throw new UserError("ldapBindDn needs a password; give it with --ldap-password-file");
        }
        String password =
                new String(WatchedFiles.read(file), StandardCharsets.UTF_8).replaceAll("^\uFEFF|[\r\n]+$", "");
        if (password.isEmpty()) {
            throw new UserError("the password in %s is empty".formatted(file));
        }
        return password;
    }

    private static SSLSocketFactory tls(@Nullable Path caFile) {
        try {
            var context = SSLContext.getInstance("TLS");
            context.init(
                    null,
                    caFile == null
                            ? null
                            : Authorities.trusting(caFile, WatchedFiles.read(caFile))
                                    .getTrustManagers(),
                    null);
            return context.getSocketFactory();
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException("Every JDK has TLS", impossible);
        }
    }
}
