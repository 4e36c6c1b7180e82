package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.OriginStatus;
import io.flexcache.e2e.kubernetes.harness.App;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Encryption and compression at rest. */
@OnKubernetes
class EncryptionTest {
    private static final byte[] TEXT = "confidential ".repeat(400_000).getBytes(StandardCharsets.UTF_8);

    private static void secret(Site site, String name, String key, String... previous) {
        site.shell.kubectl("create secret generic %s --from-literal=key=%s %s"
                .formatted(
                        name,
                        key.repeat(32),
                        previous.length == 0 ? "" : "--from-literal=previous-key=" + previous[0].repeat(32)));
    }

    private static void useSecret(Site site, String name) {
        site.patch(ORIGIN, "o", "{'spec': {'storage': {'encryptionKeySecretName': '%s'}}}".formatted(name));
    }

    @Test
    void eachNodeHasItsOwnKeyAWrongOneIsRefusedAndANewOneTakesOver(@TempDir Path folder) throws IOException {
        try (Site site = Site.open("encryption")) {
            site.create(ORIGIN, "o", "storage: {size: 256Mi, compression: true, encryptionKeySecretName: first}");
            assertThat(site.reaches(ORIGIN, "o", "Ready", "KeyMissing")).contains("\"first\"");
            secret(site, "first", "a");
            secret(site, "cache", "c");
            site.create(VOLUME, "c", "origin: {name: o}, storage: {size: 64Mi, encryptionKeySecretName: cache}");
            site.reaches(VOLUME, "c", "Encrypted", "True");
            try (NfsClient nfs = site.mount("c")) {
                nfs.write(nfs.create(nfs.root(), "confidential"), 0, TEXT);
            }
            OriginStatus origin = site.admin("o-origin").originStatus();
            assertThat(origin.totalBytes() - origin.freeBytes()).isLessThan(TEXT.length / 10);
            for (String pod : List.of("o-origin-0", "c-cache-0")) {
                assertThat(site.shell.kubectl(
                                "exec %s -- sh -c 'cd /var/lib/flexcache/node && grep -rl confidential .; echo $?'"
                                        .formatted(pod)))
                        .as("grep finds nothing")
                        .isEqualTo("1\n");
            }

            secret(site, "wrong", "b");
            useSecret(site, "wrong");
            assertThat(site.reaches(ORIGIN, "o", "Ready", "KeyRefused")).contains("Nothing was changed");
            assertExportNeedsTheKey(site, folder);

            secret(site, "second", "b", "a");
            useSecret(site, "second");
            site.reaches(ORIGIN, "o", "Ready", "True");
            try (NfsClient nfs = site.mount("o")) {
                assertThat(nfs.readAll(nfs.lookup("confidential"))).isEqualTo(TEXT);
            }
            assertThat(site.events("o")).contains("Warning KeyMissing", "Normal KeyAccepted", "Warning KeyRefused");
        }
    }

    /** From a copy of the folder, since the pod keeps trying to start on the folder itself. */
    private static void assertExportNeedsTheKey(Site site, Path folder) throws IOException {
        App rescuer = App.onDisk(site, "rescuer", "o-origin-data");
        site.shell
                .run("kubectl exec rescuer -- tar -cf - -C /data node | tar -xf - -C " + folder)
                .output();
        rescuer.delete();
        Path data = folder.resolve("node");
        Path out = folder.resolve("out");
        assertThat(Run.flexcache("export", "--data", data, "--to", out).err()).contains("--encryption-key-file");
        Run.flexcache(
                        "export",
                        "--data",
                        data,
                        "--to",
                        out,
                        "--encryption-key-file",
                        Files.writeString(folder.resolve("key"), "a".repeat(32)))
                .output();
        assertThat(out.resolve("confidential")).hasBinaryContent(TEXT);
    }
}
