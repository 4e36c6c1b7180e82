package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.kubernetes.harness.Alongside;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.kubernetes.harness.Wan;
import java.util.concurrent.CompletableFuture;

/** A node whose pod is taken away flushes, gives back its delegations, and outstays the pods that leave with it. */
@OnKubernetes
class StoppingTest {
    @Alongside
    void aNamespaceWithAMountedDirtyCacheGoesAndItsDataArrives() {
        try (Site home = Site.open("staying");
                Site team = home.neighbour("leaving")) {
            Backlog.origin(home);
            Backlog.dirtyCache(team, home);
            team.delete("Namespace", team.namespace);
            team.reaches(VOLUME, "c", "Ready", "NamespaceDeleted");
            team.awaitGone("Namespace", team.namespace);
            Backlog.assertArrived(home, true);
            home.reaches(ORIGIN, "o", "WaitingForCache", "False");
        }
    }

    @Alongside
    void anOriginOutstaysTheCacheThatIsDeletedWithIt() {
        try (Site site = Site.open("together")) {
            Backlog.origin(site);
            Backlog.dirtyCache(site, site);
            site.delete("Namespace", site.namespace);
            site.awaitGone("Namespace", site.namespace);
        }
        try (Site site = Site.open("together")) {
            Backlog.origin(site);
            site.reaches(ORIGIN, "o", "Ready", "True");
            Backlog.assertArrived(site, true);
        }
    }

    @Alongside
    void whileACacheIsDownItsFiguresAreUnknownAndItsOriginSaysWhoWaits() {
        try (Site site = Site.open("waiting")) {
            Backlog.origin(site);
            Wan wan = site.wanTo("o");
            site.create(
                    VOLUME, "c", "origin: {name: o, address: '%s'}, isWritebackEnabled: true".formatted(wan.address()));
            site.reaches(VOLUME, "c", "WritebackActive", "True");
            Contents.strand(site, "c", wan, "file");
            site.reaches(VOLUME, "c", "Connected", "False");
            assertThat(site.get(VOLUME, "c").path("status").has("roundTripMillis"))
                    .isFalse();

            site.patch(VOLUME, "c", "{'spec': {'pod': {'nodeSelector': {'zone': 'nope'}}}}");
            site.reaches(VOLUME, "c", "Ready", "Unschedulable");
            assertThat(site.shell.kubectl("get fcv c --no-headers"))
                    .containsPattern("Unknown +Unknown +unknown +unknown");
            assertThat(site.get(VOLUME, "c").path("status").has("dirtyBytes")).isFalse();

            var read = CompletableFuture.runAsync(
                    () -> Contents.assertHolds(site, "o", "file", "file'"), Thread::startVirtualThread);
            assertThat(site.reaches(ORIGIN, "o", "WaitingForCache", "CacheUnreachable"))
                    .contains(site.namespace + "/c");
            wan.restore();
            site.patch(VOLUME, "c", "{'spec': {'pod': {'nodeSelector': null}}}");
            assertThat(read).succeedsWithin(Site.PATIENCE);
            site.reaches(ORIGIN, "o", "WaitingForCache", "False");
            assertThat(site.events("o")).contains("Warning CacheUnreachable");
        }
    }
}
