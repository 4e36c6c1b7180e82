package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.data.SampleTree;
import io.flexcache.e2e.data.SeededFiles;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.Load;
import io.flexcache.e2e.kubernetes.harness.LongStory;
import io.flexcache.e2e.kubernetes.harness.ObjectStore;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.nfs.NfsClient;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The drills of docs/buckets.md and docs/mirrors.md. */
@OnKubernetes
class DisasterTest {
    private static void destroy(Site site, String origin) {
        site.patch(ORIGIN, origin, "{'metadata': {'annotations': {'flexcache.io/discard-dirty-data': 'true'}}}");
        site.delete(ORIGIN, origin);
        site.awaitGone(ORIGIN, origin);
        site.shell.kubectl("delete pvc --ignore-not-found %s-origin-data".formatted(origin));
    }

    @Test
    @LongStory
    void anOriginIsDeletedWithItsDiskAndComesBackWholeFromItsBucketAndSoDoesAThinClone(@TempDir Path folder)
            throws IOException {
        Path tree = SampleTree.in(folder);
        try (Site site = Site.open("restore")) {
            site.shell.kubectl("create secret generic key --from-literal=key=" + "a".repeat(32));
            String storage = "storage: {size: 256Mi, encryptionKeySecretName: key, deduplication: true}, ";
            String spec = storage + "bucket: " + ObjectStore.prefix(site, "o");
            site.create(ORIGIN, "o", spec);
            assertThat(site.reaches(ORIGIN, "o", "Ready", "KeyMissing")).contains("spec.bucket.secretName");
            ObjectStore.start(site);
            site.create(VOLUME, "c", "origin: {name: o}, isWritebackEnabled: true");
            site.reaches(VOLUME, "c", "Ready", "True");
            for (String path : new String[] {"/in", "/again"}) {
                site.flexcache("import", "o", "--from", tree.toString(), "--path", path)
                        .output();
            }
            site.until(
                    "the status shows the saving",
                    () -> site.get(ORIGIN, "o").at("/status/savedBytes").asLong() > 10_000_000);
            site.flexcache("snapshot", "create", "o", "then").output();
            Contents.write(site, "c", "later");
            site.change(ORIGIN, "o", "{'backupSchedule': [{'every': '9999d', 'keep': 1}]}");
            site.reaches(ORIGIN, "o", "BackedUp", "True");
            assertThat(site.flexcache("backup", "verify", "o").output()).startsWith("Read ");

            destroy(site, "o");
            site.create(ORIGIN, "o", spec + ", source: {backup: {}}");
            site.reaches(ORIGIN, "o", "Ready", "True");
            site.flexcache(
                            "export",
                            "o",
                            "--path",
                            "/in",
                            "--to",
                            folder.resolve("now").toString())
                    .output();
            SampleTree.assertIdentical(folder.resolve("now"), tree);
            site.flexcache(
                            "export",
                            "o",
                            "--snapshot",
                            "then",
                            "--path",
                            "/again",
                            "--to",
                            folder.resolve("then").toString())
                    .output();
            SampleTree.assertIdentical(folder.resolve("then"), tree);
            Contents.assertHolds(site, "o", "later", "later");
            site.reaches(VOLUME, "c", "Ready", "True");
            Contents.write(site, "c", "afterwards");
            Contents.assertHolds(site, "o", "afterwards", "afterwards");

            site.create(
                    ORIGIN,
                    "clone",
                    storage
                            + "bucket: %s, tiering: {size: 25Gi, after: 1s}, source: {backup: {url: 's3://vault/o', thin: true, asClone: true}}"
                                    .formatted(ObjectStore.prefix(site, "clone")));
            site.reaches(ORIGIN, "clone", "ColdDataAvailable", "True");
            assertThat(site.get(ORIGIN, "clone").at("/status/tiering/sources/0").asText())
                    .isEqualTo("s3://vault/o");
            Contents.assertHolds(site, "clone", "later", "later");
            try (NfsClient nfs = site.mount("clone")) {
                nfs.write(nfs.create(nfs.root(), "own"), 0, Contents.of("own", 12 * SeededFiles.MIB));
                site.until(
                        "its own data is cold",
                        () -> site.admin("clone-origin").originStatus().tier().cooledBytes() > 4 * SeededFiles.MIB);
                assertThat(nfs.readAll(nfs.lookup("own"))).isEqualTo(Contents.of("own", 12 * SeededFiles.MIB));
            }
            assertThat(site.flexcache("backup", "list", "o").output()).contains("HOLD");
        }
    }

    @Test
    @LongStory
    void aMirrorIsPromotedUnderAMountedPodAndItsOriginFollowsAndIsForcedToLeadAgain() {
        try (Site site = Site.open("mirror")) {
            site.create(ORIGIN, "a", "");
            site.create(ORIGIN, "b", "mirror: {origin: a}");
            site.create(VOLUME, "c", "origin: {name: a}, isWritebackEnabled: true");
            Load load = Load.start(site, "c");
            site.reaches(ORIGIN, "b", "Mirroring", "Following");
            load.assertGoesOnWithNothingLost("a");

            site.patch(ORIGIN, "b", "{'spec': {'mirror': {'promote': 'Planned'}}}");
            site.reaches(ORIGIN, "b", "Mirroring", "Primary");
            site.reaches(ORIGIN, "a", "Mirroring", "Fenced");
            load.assertGoesOnWithNothingLost("b");

            site.patch(ORIGIN, "a", "{'spec': {'mirror': {'origin': 'b'}}}");
            site.reaches(ORIGIN, "a", "Mirroring", "Following");
            load.assertGoesOnWithNothingLost("b");
            load.app().delete();
            Contents.write(site, "b", "last");
            site.until("the mirror has it", () -> {
                try (NfsClient nfs = site.mount("a")) {
                    return nfs.list(nfs.root()).contains("last")
                            && nfs.getattr(nfs.lookup("last")).size() == Contents.of("last").length;
                }
            });

            destroy(site, "b");
            site.patch(ORIGIN, "a", "{'spec': {'mirror': {'promote': 'Forced'}}}");
            site.reaches(ORIGIN, "a", "Mirroring", "Primary");
            assertThat(site.events("a")).contains("Warning PromotionForced");
            Contents.assertHolds(site, "c", "last", "last");
        }
    }
}
