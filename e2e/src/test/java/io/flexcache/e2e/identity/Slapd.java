package io.flexcache.e2e.identity;

import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldif.LDIFException;
import com.unboundid.ldif.LDIFReader;
import io.flexcache.e2e.kernel.Guest;
import io.flexcache.e2e.node.Child;
import io.flexcache.e2e.node.SelfSigned;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** OpenLDAP's server, on loopback and at {@link Guest#HOST}. It gives its reader at most 500 entries a page, and nothing without TLS. */
final class Slapd implements AutoCloseable {
    static final String BASE = "dc=flex,dc=test";
    static final String READER = "cn=reader," + BASE;

    final int plainPort;
    final int tlsPort;
    final Path ca;
    final Path password;

    private final Path folder;
    private Child child;

    Slapd(Path folder, int firstPort) throws IOException {
        this.folder = Files.createDirectories(folder);
        plainPort = firstPort;
        tlsPort = firstPort + 1;
        ca = SelfSigned.in(folder);
        password = Files.writeString(folder.resolve("password"), "se cret\r\n");
        Files.writeString(folder.resolve("slapd.conf"), configuration(folder));
        start();
        add("""
                dn: %s
                objectClass: domain
                dc: flex

                dn: %s
                objectClass: person
                cn: reader
                sn: reader
                userPassword: se cret
                """.formatted(BASE, READER));
    }

    /** What is used of Active Directory's schema, which OpenLDAP does not ship. */
    private static String configuration(Path folder) {
        return """
            include /etc/ldap/schema/core.schema
            include /etc/ldap/schema/cosine.schema
            include /etc/ldap/schema/nis.schema
            attributetype (1.2.840.113556.1.4.221 NAME 'sAMAccountName' EQUALITY caseIgnoreMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.15)
            attributetype (1.2.840.113556.1.4.146 NAME 'objectSid' SYNTAX 1.3.6.1.4.1.1466.115.121.1.40)
            attributetype (1.2.840.113556.1.4.98 NAME 'primaryGroupID' SYNTAX 1.3.6.1.4.1.1466.115.121.1.27)
            attributetype (1.2.840.113556.1.2.102 NAME 'memberOf' SYNTAX 1.3.6.1.4.1.1466.115.121.1.12)
            objectclass (1.2.840.113556.1.5.9 NAME 'user' MUST cn MAY (sAMAccountName $ objectSid $ primaryGroupID $ memberOf $ uidNumber $ gidNumber))
            objectclass (1.2.840.113556.1.5.8 NAME 'group' MUST cn MAY (sAMAccountName $ objectSid $ memberOf $ gidNumber))
            modulepath /usr/lib/ldap
            moduleload back_mdb
            TLSCertificateFile %1$s/ca.crt
            TLSCertificateKeyFile %1$s/key
            database mdb
            directory %1$s
            dbnosync
            suffix %2$s
            rootdn cn=admin,%2$s
            rootpw admin
            sizelimit size.soft=500 size.hard=500 size.pr=500 size.prtotal=unlimited
            access to attrs=userPassword by ssf=128 anonymous auth
            access to * by ssf=128 users read
            """.formatted(folder, BASE);
    }

    void start() {
        String urls = "ldap://127.0.0.1:%d ldaps://127.0.0.1:%2$d ldaps://%3$s:%2$d"
                .formatted(plainPort, tlsPort, Guest.HOST);
        child = new Child(
                new ProcessBuilder(
                        "/usr/sbin/slapd",
                        "-d",
                        "stats",
                        "-f",
                        folder.resolve("slapd.conf").toString(),
                        "-h",
                        urls),
                folder.resolve("log"));
        Waiting.until(Duration.ofMinutes(1), () -> log().contains("slapd starting"), this::log);
    }

    String log() {
        return child.output();
    }

    /** Takes LDIF, whose records may also change and delete. */
    void add(String ldif) {
        try (var admin = new LDAPConnection("127.0.0.1", plainPort, "cn=admin," + BASE, "admin")) {
            for (String record : ldif.strip().split("\n\n", -1)) {
                LDIFReader.decodeChangeRecord(true, record.split("\n", -1)).processChange(admin);
            }
        } catch (LDAPException | LDIFException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() {
        child.stop();
    }
}
