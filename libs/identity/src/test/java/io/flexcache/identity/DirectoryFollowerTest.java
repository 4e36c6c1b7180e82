package io.flexcache.identity;

import static org.assertj.core.api.Assertions.assertThat;

import com.unboundid.ldap.listener.InMemoryDirectoryServer;
import com.unboundid.ldap.listener.InMemoryDirectoryServerConfig;
import com.unboundid.ldap.listener.InMemoryListenerConfig;
import com.unboundid.ldap.listener.interceptor.InMemoryInterceptedSearchRequest;
import com.unboundid.ldap.listener.interceptor.InMemoryOperationInterceptor;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import io.flexcache.identity.ldap.LdapOptions;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.Shelf;
import io.flexcache.identity.map.User;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against UnboundID's server, which can be made to fail and to hold what a schema forbids. */
@Timeout(60)
class DirectoryFollowerTest {
    private static final String BASE = "dc=test";
    private static final String PASSWORD = "password";

    private static SSLContext tls;
    private static Path authority;

    private final OriginIdentities identities = new OriginIdentities(new Shelf(_ -> Optional.empty(), (_, _) -> {}));
    private final List<InMemoryDirectoryServer> servers = new ArrayList<>();

    @BeforeAll
    static void makeCertificate(@TempDir Path folder) throws Exception {
        Path file = folder.resolve("keys");
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
        command.addAll(List.of("-genkeypair -alias own -keyalg EC -dname CN=test -ext san=ip:127.0.0.1".split(" ")));
        command.addAll(List.of("-storepass", PASSWORD, "-keystore", file.toString()));
        assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
        var store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
        authority =
                Files.write(folder.resolve("ca"), store.getCertificate("own").getEncoded());
        var keys = KeyManagerFactory.getInstance("SunX509");
        keys.init(store, PASSWORD.toCharArray());
        tls = SSLContext.getInstance("TLS");
        tls.init(keys.getKeyManagers(), null, null);
    }

    @AfterEach
    void stop() {
        identities.close();
        servers.forEach(InMemoryDirectoryServer::close);
    }

    private InMemoryDirectoryServer serve(InMemoryOperationInterceptor... interceptors) throws Exception {
        var config = new InMemoryDirectoryServerConfig(BASE);
        config.setSchema(null);
        config.setListenerConfigs(InMemoryListenerConfig.createLDAPSConfig(
                "tls", InetAddress.ofLiteral("127.0.0.1"), 0, tls.getServerSocketFactory(), null));
        List.of(interceptors).forEach(config::addInMemoryOperationInterceptor);
        var server = new InMemoryDirectoryServer(config);
        servers.add(server);
        server.add("dn: " + BASE, "objectClass: domain");
        server.add(account("ann", "ann", 1001, "ann@FLEX.TEST", "S-1-5-21-1"));
        server.startListening();
        return server;
    }

    private static Entry account(String entry, String name, int uid, String principal, String sid) throws Exception {
        return new Entry(
                "dn: cn=%s,%s".formatted(entry, BASE),
                "objectClass: posixAccount",
                "uid: " + name,
                "uidNumber: " + uid,
                "gidNumber: 100",
                "krbPrincipalName: " + principal,
                "sambaSID: " + sid);
    }

    private void follow() throws InterruptedException {
        List<String> urls = servers.stream()
                .map(server -> "ldaps://127.0.0.1:" + server.getListenPort())
                .toList();
        identities.useDirectory(new LdapOptions(urls, BASE, false, "", "", Duration.ofHours(1), null, authority));
        while (identities.directoryHealth().orElseThrow().reason().equals("NotRead")) {
            Thread.sleep(10);
        }
    }

    private Optional<Integer> seek(String name) {
        var principal = new Principal(name, "FLEX.TEST", true);
        identities.seek(principal).join();
        return identities.current().user(principal).map(User::uid);
    }

    @Test
    void aServerThatTakesConnectionsButCannotSearchGivesWayToTheNext() throws Exception {
        serve(new InMemoryOperationInterceptor() {
            @Override
            public void processSearchRequest(InMemoryInterceptedSearchRequest request) throws LDAPException {
                throw new LDAPException(ResultCode.UNAVAILABLE);
            }
        });
        InMemoryDirectoryServer second = serve();
        follow();
        second.add(account("bob", "bob", 1002, "bob@FLEX.TEST", "S-1-5-21-2"));
        assertThat(List.of(seek("ann"), seek("bob"))).containsExactly(Optional.of(1001), Optional.of(1002));
    }

    @ParameterizedTest
    @CsvSource({
        "ann, 7, aaron@FLEX.TEST, S-1-5-21-7",
        "aaron, 1001, aaron@FLEX.TEST, S-1-5-21-7",
        "aaron, 7, ann@FLEX.TEST, S-1-5-21-7",
        "aaron, 7, aaron@FLEX.TEST, S-1-5-21-1",
    })
    void aNewEntryTakesNoNameNumberPrincipalOrSidFromItsHolder(String name, int uid, String principal, String sid)
            throws Exception {
        InMemoryDirectoryServer server = serve();
        follow();
        server.add(account("aaron", name, uid, principal, sid));
        server.add(account("bob", "bob", 1002, "bob@FLEX.TEST", "S-1-5-21-2"));
        assertThat(seek("bob")).contains(1002);
        assertThat(identities.current().roster().users()).extracting(User::uid).containsExactly(1001, 1002);
        assertThat(seek("ann")).contains(1001);
    }
}
