package io.flexcache.nfs.security;

import com.sun.security.auth.module.Krb5LoginModule;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import javax.security.auth.Subject;
import javax.security.auth.login.LoginException;
import org.apache.kerby.kerberos.kerb.KrbException;
import org.apache.kerby.kerberos.kerb.server.SimpleKdcServer;
import org.ietf.jgss.GSSContext;
import org.ietf.jgss.GSSManager;
import org.ietf.jgss.Oid;

/** Apache Kerby's KDC on loopback. The JDK has one Kerberos configuration, so a process has one of these at a time. */
final class Kdc implements AutoCloseable {
    static final String REALM = "FLEX.TEST";
    static final String SERVICE = "nfs/server@" + REALM;

    private final SimpleKdcServer server;
    private final Path folder;
    private final Map<String, Subject> logins = new HashMap<>();

    Kdc(Path folder) throws KrbException, IOException {
        this.folder = folder;
        server = new SimpleKdcServer();
        server.setWorkDir(folder.toFile());
        server.setKdcRealm(REALM);
        server.setKdcHost(InetAddress.getLoopbackAddress().getHostAddress());
        server.setAllowUdp(false);
        try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            server.setKdcTcpPort(free.getLocalPort());
        }
        server.init();
        server.start();
    }

    /** Gives the principal new keys, and puts them in the file. */
    Path export(String principal, Path keytab) {
        try {
            if (server.getKadmin().getPrincipal(principal) == null) {
                server.createPrincipal(principal);
            } else {
                server.getKadmin().updateKeys(principal);
            }
            Files.deleteIfExists(keytab);
            server.exportPrincipal(principal, keytab.toFile());
            logins.clear();
            return keytab;
        } catch (KrbException | IOException e) {
            throw new IllegalStateException(e);
        }
    }

    private Subject login(String name) {
        if (!logins.containsKey(name)) {
            Path keytab = export(name + "@" + REALM, folder.resolve("user.keytab" + UUID.randomUUID()));
            var subject = new Subject();
            var module = new Krb5LoginModule();
            module.initialize(
                    subject,
                    null,
                    Map.of(),
                    Map.of(
                            "principal",
                            name + "@" + REALM,
                            "useKeyTab",
                            "true",
                            "keyTab",
                            keytab.toString(),
                            "doNotPrompt",
                            "true",
                            "refreshKrb5Config",
                            "true"));
            try {
                module.login();
                module.commit();
            } catch (LoginException e) {
                throw new IllegalStateException(e);
            }
            logins.put(name, subject);
        }
        return logins.get(name);
    }

    record Start(GSSContext context, Bytes token) {}

    /** A context of that user, as Linux asks for it, with its first token. */
    Start start(String name) {
        return Subject.callAs(login(name), () -> {
            GSSManager gss = GSSManager.getInstance();
            GSSContext context = gss.createContext(
                    gss.createName(SERVICE, new Oid("1.2.840.113554.1.2.2.1")),
                    new Oid("1.2.840.113554.1.2.2"),
                    null,
                    GSSContext.DEFAULT_LIFETIME);
            context.requestReplayDet(false);
            context.requestSequenceDet(false);
            return new Start(context, Bytes.of(context.initSecContext(new byte[0], 0, 0)));
        });
    }

    @Override
    public void close() throws KrbException {
        server.stop();
    }
}
