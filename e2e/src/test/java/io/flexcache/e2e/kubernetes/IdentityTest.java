package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.UserInfo;
import io.flexcache.e2e.kernel.Realm;
import io.flexcache.e2e.kubernetes.harness.App;
import io.flexcache.e2e.kubernetes.harness.Kubernetes;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Secrets of users and of keys, pods that mount with Kerberos and with version 3's locks, and one that uses SMB. */
@OnKubernetes
class IdentityTest {
    private static final String ANN = "{name: ann, uid: 1001, gid: 1100, password: secret}";

    private static void secret(Site site, String name, String key, byte[] content) {
        site.apply("{apiVersion: v1, kind: Secret, metadata: {name: %s}, data: {%s: %s}}"
                .formatted(name, key, Base64.getEncoder().encodeToString(content)));
    }

    private static void users(Site site, String... users) {
        secret(site, "users", "users.yaml", ("users: " + List.of(users)).getBytes(StandardCharsets.UTF_8));
    }

    private static List<String> usersAtTheCache(Site site) {
        return site.admin("c-cache").identity().users().stream()
                .map(UserInfo::name)
                .toList();
    }

    @Test
    void podsWorkAsTheSecretsUserUnderItsKeytabAndMistakesInEitherAreNamed(@TempDir Path folder) throws IOException {
        Optional<List<String>> besideGuest = Kubernetes.shared().besideGuest();
        assumeTrue(besideGuest.isPresent(), "only our own cluster's machine can join the test's realm");
        try (Site site = Site.open("identity");
                var realm = new Realm(folder, besideGuest.orElseThrow())) {
            site.create(
                    ORIGIN,
                    "o",
                    "identity: {usersSecretName: users}, export: {portmap: true, mountOptions: [vers=3]}, smb: {enabled: true}");
            assertThat(site.reaches(ORIGIN, "o", "Ready", "SecretMissing")).contains("spec.identity.usersSecretName");
            users(site, ANN);
            secret(site, "keys", "keytab", "not a keytab".getBytes(StandardCharsets.UTF_8));
            site.create(
                    VOLUME,
                    "c",
                    "origin: {name: o}, isWritebackEnabled: true, export: {security: [krb5p], keytabSecretName: keys}");
            assertThat(site.reaches(VOLUME, "c", "KerberosReady", "False")).contains("is not a keytab");
            site.reaches(ORIGIN, "o", "UsersReady", "True");
            List<String> pods = List.of(site.uid("Pod", "o-origin-0"), site.uid("Pod", "c-cache-0"));

            JsonNode export = site.volumeOf("c").path("spec");
            assertThat(export.path("mountOptions").toString()).contains("sec=krb5p");
            secret(
                    site,
                    "keys",
                    "keytab",
                    Files.readAllBytes(
                            realm.server("cache", export.at("/nfs/server").asText())));
            users(site, ANN, "{name: bob, uid: 1001, gid: 1100}");
            site.runInGuest("machine-daemons", realm.folder().toString());
            assertThat(site.reaches(VOLUME, "c", "KerberosReady", "True")).contains("nfs/cache.flex.test@FLEX.TEST");
            assertThat(site.reaches(ORIGIN, "o", "UsersReady", "False")).contains("ann", "bob", "1001");
            assertThat(usersAtTheCache(site)).containsExactly("ann");
            users(site, ANN, "{name: bob, uid: 1002, gid: 1100}");

            assertPodsShareAFileAndItsLock(site);
            String share = site.get(ORIGIN, "o").at("/status/smbPath").asText();
            assertThat(site.runInPod("read-share", share.replace('\\', '/'), "ann%secret", "greeting"))
                    .contains("hello");

            site.until("the cache knows bob", () -> usersAtTheCache(site).contains("bob"));
            assertThat(List.of(site.uid("Pod", "o-origin-0"), site.uid("Pod", "c-cache-0")))
                    .isEqualTo(pods);
            assertThat(site.events("o")).contains("Warning SecretMissing", "Warning BadUsersFile");
            assertThat(site.events("c")).contains("Warning BadKeytab");
        }
    }

    /** Both pods run as 1000, who has ann's tickets. */
    private static void assertPodsShareAFileAndItsLock(Site site) {
        App kerberos = App.on(site, "kerberos", "c");
        assertThat(kerberos.run("umask 0; echo hello >/data/greeting; grep /data /proc/mounts")
                        .output())
                .contains("sec=krb5p");
        App plain = App.on(site, "plain", "o");
        assertThat(plain.run("stat -c %u:%g /data/greeting; cat /data/greeting; grep /data /proc/mounts")
                        .output())
                .startsWith("1001:1100\nhello\n")
                .contains("vers=3", "local_lock=none");
        // BusyBox has no program that locks, so the machine does it in the pods' mounts.
        assertThat(site.runInGuest("lock-both-ways", "greeting", source(site, "o"), source(site, "c")))
                .isEqualTo("refused-9,granted,".repeat(2));
        plain.delete();
        kerberos.delete();
    }

    private static String source(Site site, String claim) {
        return site.volumeOf(claim).at("/spec/nfs/server").asText() + ":/vol";
    }
}
