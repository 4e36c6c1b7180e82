package io.flexcache.smb;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.security.auth.module.Krb5LoginModule;
import com.sun.security.jgss.ExtendedGSSContext;
import com.sun.security.jgss.InquireType;
import io.flexcache.identity.kerberos.Acceptor;
import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.drill.Requests;
import io.flexcache.smb.logon.Admission;
import io.flexcache.smb.session.Policy;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.security.Key;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import javax.security.auth.Subject;
import org.apache.kerby.kerberos.kerb.server.SimpleKdcServer;
import org.ietf.jgss.GSSContext;
import org.ietf.jgss.GSSManager;
import org.ietf.jgss.Oid;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kerberos through SPNEGO, with the JDK as the client and Apache Kerby as the KDC. */
class TicketsTest extends FrontTest {
    private static final String SERVICE = "cifs/server@FLEX.TEST";
    private static final Admission ONLY_TICKETS = new Admission(false, false);
    private static final Subject ANN = new Subject();

    private static SimpleKdcServer kdc;
    private static Path keytab;

    @BeforeAll
    static void startKdc(@TempDir Path folder) throws Exception {
        kdc = new SimpleKdcServer();
        kdc.setWorkDir(folder.toFile());
        kdc.setKdcRealm("FLEX.TEST");
        kdc.setKdcHost(InetAddress.getLoopbackAddress().getHostAddress());
        kdc.setAllowUdp(false);
        try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            kdc.setKdcTcpPort(free.getLocalPort());
        }
        kdc.init();
        kdc.start();
        keytab = folder.resolve("keytab");
        kdc.createAndExportPrincipals(keytab.toFile(), SERVICE, "ann@FLEX.TEST");
        var login = new Krb5LoginModule();
        login.initialize(
                ANN,
                null,
                Map.of(),
                Map.of(
                        "principal",
                        "ann@FLEX.TEST",
                        "useKeyTab",
                        "true",
                        "keyTab",
                        keytab.toString(),
                        "doNotPrompt",
                        "true",
                        "refreshKrb5Config",
                        "true"));
        login.login();
        login.commit();
    }

    @AfterAll
    static void stopKdc() throws Exception {
        kdc.stop();
    }

    @Override
    Optional<Acceptor> acceptor() {
        return Optional.of(new Acceptor(keytab));
    }

    /** Without mutual authentication the key is known before the answer, whose signature shows that the server has it. */
    private static Status showTicket(RawClient client) {
        return Subject.callAs(ANN, () -> {
            GSSManager gss = GSSManager.getInstance();
            var context = (ExtendedGSSContext) gss.createContext(
                    gss.createName(SERVICE, new Oid("1.2.840.113554.1.2.2.1")),
                    new Oid("1.3.6.1.5.5.2"),
                    null,
                    GSSContext.DEFAULT_LIFETIME);
            context.requestMutualAuth(false);
            byte[] token = context.initSecContext(new byte[0], 0, 0);
            var key = (Key) context.inquireSecContext(InquireType.KRB5_GET_SESSION_KEY_EX);
            return client.setUp(token, Bytes.of(key.getEncoded())).status();
        });
    }

    @Test
    void aTicketIsTakenWherePasswordsAreNotAndOnlyForAUserOfTheMap() {
        served.server.update(Served.policy(ONLY_TICKETS, true, false));
        assertThat(negotiated().logOn("ann", "secret")).isEqualTo(Status.LOGON_FAILURE);
        RawClient client = negotiated();
        assertThat(showTicket(client)).isEqualTo(Status.SUCCESS);
        client.connect("\\\\server\\vol");
        assertThat(client.call(Requests.create("")).isSigned()).isTrue();
        assertThat(served.share().callers).map(Caller::uid).containsExactly(1000);
        assertThat(acceptor().orElseThrow().health().ready()).isTrue();

        served.know(Served.BOB);
        assertThat(showTicket(negotiated())).isEqualTo(Status.LOGON_FAILURE);
        assertThat(client.status(Requests.create(""))).isEqualTo(Status.USER_SESSION_DELETED);
    }

    @Test
    void anExpiredSessionMayOnlyLetGoUntilItShowsATicketAgain() throws InterruptedException {
        RawClient client = negotiated();
        showTicket(client);
        client.connect("\\\\server\\vol");
        served.server.update(
                new Policy(_ -> true, user -> user, false, ONLY_TICKETS, true, false, Duration.ofSeconds(1)));

        eventually(() -> client.status(Requests.create("")) == Status.NETWORK_SESSION_EXPIRED);
        assertThat(client.status(Requests.of(Command.ECHO))).isEqualTo(Status.SUCCESS);
        assertThat(client.status(Requests.of(Command.CLOSE).putLong(72, 7).putLong(80, 8)))
                .isEqualTo(Status.SUCCESS);
        assertThat(showTicket(client)).isEqualTo(Status.SUCCESS);
        assertThat(client.status(Requests.create(""))).isEqualTo(Status.SUCCESS);
    }
}
