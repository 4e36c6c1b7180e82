package io.flexcache.e2e.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Settings;
import io.flexcache.cache.CacheNode;
import io.flexcache.e2e.cluster.pod.Folders;
import io.flexcache.e2e.kernel.Guest;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.SelfSigned;
import io.flexcache.identity.OriginIdentities;
import io.flexcache.identity.health.Health;
import io.flexcache.identity.ldap.LdapOptions;
import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.Identities;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.Shelf;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The identity map from a real slapd. It needs Debian's package and a network of its own, so it runs with the kernel's tests. */
@Tag("kernel")
class DirectoryTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final Map<String, byte[]> disk = new ConcurrentHashMap<>();
    private final OriginIdentities identities =
            new OriginIdentities(new Shelf(name -> Optional.ofNullable(disk.get(name)), disk::put));
    private Slapd slapd;

    @TempDir
    Path folder;

    @BeforeEach
    void start() throws IOException {
        slapd = new Slapd(folder.resolve("slapd"), 3890);
        slapd.add(account("ann", 1001));
    }

    @AfterEach
    void stop() {
        identities.close();
        slapd.close();
    }

    private static String account(String name, int uid) {
        return """
                dn: uid=%1$s,%3$s
                objectClass: account
                objectClass: posixAccount
                uid: %1$s
                cn: %1$s
                uidNumber: %2$d
                gidNumber: 100
                homeDirectory: /

                """.formatted(name, uid, Slapd.BASE);
    }

    private String tlsUrl() {
        return "ldaps://127.0.0.1:" + slapd.tlsPort;
    }

    private Health read(
            List<String> urls, String base, boolean isActiveDirectory, String filter, Path password, Path ca) {
        identities.useDirectory(new LdapOptions(
                urls, base, isActiveDirectory, Slapd.READER, filter, Duration.ofHours(1), password, ca));
        return await().atMost(PATIENCE)
                .until(
                        () -> identities.directoryHealth().orElseThrow(),
                        health -> !health.reason().equals("NotRead"));
    }

    private Health read(String... urls) {
        return read(List.of(urls), Slapd.BASE, false, "", slapd.password, slapd.ca);
    }

    private Optional<User> seek(String name) {
        var principal = new Principal(name, "FLEX.TEST", true);
        identities.seek(principal).join();
        return identities.current().user(principal);
    }

    @Test
    void everyPageIsReadOverStartTlsFromTheFirstServerThatAnswersWithGroupsWithinGroups() {
        slapd.add(IntStream.range(0, 1200)
                .mapToObj(i -> account("user" + i, 5000 + i))
                .collect(Collectors.joining()));
        slapd.add("""
                dn: cn=film,%1$s
                objectClass: posixGroup
                objectClass: extensibleObject
                cn: film
                gidNumber: 200
                memberUid: ann
                member: cn=studio,%1$s

                dn: cn=studio,%1$s
                objectClass: posixGroup
                objectClass: extensibleObject
                cn: studio
                gidNumber: 300
                member: CN=Film, %1$s
                uniqueMember: uid=user7,%1$s
                """.formatted(Slapd.BASE));
        assertThat(read("ldaps://127.0.0.1:3899", "ldap://127.0.0.1:" + slapd.plainPort)
                        .message())
                .contains("Users: 1201. Groups: 2.");
        IdentityMap map = identities.current();
        assertThat(Stream.of("ann", "user7", "user1199")
                        .map(name -> map.user(name).orElseThrow().groups()))
                .containsExactly(List.of(200, 300), List.of(200, 300), List.of());
    }

    private static String sid(int last) {
        ByteBuffer sid = ByteBuffer.allocate(28).putLong(0x0105_0000_0000_0005L).order(ByteOrder.LITTLE_ENDIAN);
        IntStream.of(21, 1, 2, -1, last).forEach(sid::putInt);
        return Base64.getEncoder().encodeToString(sid.array());
    }

    @Test
    void activeDirectorysSchemaGivesSidsThePrimaryGroupAndNamesInAnyCase() {
        slapd.add("""
                dn: cn=Domain Users,%1$s
                objectClass: group
                cn: Domain Users
                sAMAccountName: Domain Users
                objectSid:: %2$s
                gidNumber: 513

                dn: cn=Editors,%1$s
                objectClass: group
                cn: Editors
                sAMAccountName: Editors
                objectSid:: %3$s
                memberOf: cn=Film,%1$s

                dn: cn=Film,%1$s
                objectClass: group
                cn: Film
                sAMAccountName: Film
                objectSid:: %4$s
                gidNumber: 700

                dn: cn=Dee\\, Cy,%1$s
                objectClass: user
                cn: Dee, Cy
                sAMAccountName: CDee
                objectSid:: %5$s
                uidNumber: 3001
                primaryGroupID: 513
                memberOf: cn=Editors,%1$s

                dn: cn=Damaged,%1$s
                objectClass: user
                cn: Damaged
                sAMAccountName: damaged
                objectSid:: AQU=
                uidNumber: 3002
                """.formatted(Slapd.BASE, sid(513), sid(1101), sid(1102), sid(1103)));
        assertThat(read(List.of(tlsUrl()), Slapd.BASE, true, "", slapd.password, slapd.ca)
                        .message())
                .contains("Damaged", "its objectSid is malformed");
        assertThat(seek("cDEE"))
                .contains(new User(
                        "cdee",
                        3001,
                        513,
                        List.of(700),
                        List.of("cdee@FLEX.TEST"),
                        "S-1-5-21-1-2-4294967295-1103",
                        Source.ACTIVE_DIRECTORY));
        assertThat(identities.current().group("Domain Users").map(Group::gid)).contains(513);
    }

    @Test
    void aNewUserIsFoundAtOnceAndAnUnknownNameIsAskedForOnceAsPlainText() {
        read(tlsUrl());
        slapd.add(account("bob", 1002));
        assertThat(seek("bob")).isPresent();

        slapd.add(account("cy", 1003));
        assertThat(List.of(seek("*)(uid=*"), seek("*)(uid=*"))).containsOnly(Optional.empty());
        assertThat(slapd.log()).containsOnlyOnce("(uid=\\2A\\29\\28uid=\\2A)");
        assertThat(identities.current().user("cy"))
                .as("nothing was found, so nothing was read again")
                .isEmpty();
    }

    @Test
    void aDuplicateUidDoesNotPutItsHolderOutAndNobodyBecomesRoot() {
        read(tlsUrl());
        slapd.add(account("aaron", 1001) + account("root", 0));
        assertThat(List.of(seek("aaron"), seek("root"))).containsOnly(Optional.empty());
        assertThat(seek("ann")).isPresent();
        assertThat(identities.directoryHealth().orElseThrow().message())
                .contains("Left out 2 entries", "cannot make anyone root");
    }

    @Test
    void eachMistakeIsNamedAndTheUsersStay() throws IOException {
        read(tlsUrl());
        List<String> urls = List.of(tlsUrl());
        Path stranger = SelfSigned.in(folder);
        Path wrong = Files.writeString(folder.resolve("wrong"), "wrong");
        assertThat(Stream.of(
                                read("ldaps://127.0.0.1:3899"),
                                read("ldaps://%s:%d".formatted(Guest.HOST, slapd.tlsPort)),
                                read(urls, Slapd.BASE, false, "", slapd.password, stranger),
                                read(
                                        List.of("ldap://127.0.0.1:" + slapd.plainPort),
                                        Slapd.BASE,
                                        false,
                                        "",
                                        slapd.password,
                                        stranger),
                                read(urls, Slapd.BASE, false, "", wrong, slapd.ca),
                                read(urls, Slapd.BASE, false, "", slapd.password, wrong),
                                read(urls, "ou=absent," + Slapd.BASE, false, "", slapd.password, slapd.ca),
                                read(urls, Slapd.BASE, false, "((", slapd.password, slapd.ca),
                                read(urls, Slapd.BASE, false, "(uid=absent)", slapd.password, slapd.ca))
                        .map(Health::reason))
                .containsExactly(
                        "DirectoryUnreachable",
                        "DirectoryNotTrusted",
                        "DirectoryNotTrusted",
                        "DirectoryNotTrusted",
                        "BindRefused",
                        "BadDirectorySettings",
                        "BadDirectorySettings",
                        "BadDirectorySettings",
                        "NoUsersFound");
        assertThat(identities.current().user("ann")).isPresent();
    }

    @Test
    void aCacheHasItsOriginAskTheDirectoryAndUsersOutlastAnOutage() {
        try (var origin = NodeProcess.origin(folder.resolve("origin"))
                .flags("--ldap-urls", tlsUrl(), "--ldap-base", Slapd.BASE, "--ldap-bind-dn", Slapd.READER)
                .flags("--ldap-password-file", slapd.password.toString(), "--ldap-ca-file", slapd.ca.toString())
                .start()) {
            String offer =
                    origin.admin().offer(new OfferRequest("cache", null, null)).text();
            try (CacheNode cache = CacheNode.start(
                    folder.resolve("cache"),
                    64 << 20,
                    Folders.replace(folder.resolve("offer"), offer.getBytes(StandardCharsets.UTF_8)),
                    null,
                    Settings.defaults(Role.CACHE).cache())) {
                Identities atCache = cache.identities();
                await().atMost(PATIENCE)
                        .until(() -> atCache.current().user("ann").isPresent());
                slapd.add(account("bob", 1002));
                atCache.seek(new Principal("bob", "FLEX.TEST", true)).join();
                await().atMost(PATIENCE)
                        .until(() -> atCache.current().user("bob").isPresent());

                slapd.close();
                origin.admin().set(Map.of("ldapRefresh", "5s"));
                origin.killAndRestart();
                await().atMost(PATIENCE)
                        .until(() ->
                                origin.log().contains("Cannot read the directory: " + tlsUrl() + " does not answer"));
                assertThat(origin.admin().identity().users()).hasSize(2);

                slapd.start();
                slapd.add("dn: uid=ann,%s\nchangetype: delete".formatted(Slapd.BASE));
                await().atMost(PATIENCE)
                        .until(() -> atCache.current().user("ann").isEmpty());
            }
        }
    }
}
