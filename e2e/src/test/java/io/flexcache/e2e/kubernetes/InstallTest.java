package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.node.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** The other ways to install, and peering as it is done between clusters. */
@OnKubernetes
@Isolated
class InstallTest {
    @Test
    void theManifestInstallsWithServerSideApply() {
        try (Site site = Site.bare("manifest")) {
            Run applied =
                    site.shell.run("kubectl --namespace flexcache-system apply --server-side -f helm/install.yaml");
            assertThat(applied.output()).contains("flexcachevolumes.flexcache.io");
            assertThat(applied.err()).isEmpty();
            site.shell.kubectl("wait --for=condition=Established crd/flexcachevolumes.flexcache.io");
            site.create(VOLUME, "c", "origin: {name: absent}");
            site.reaches(VOLUME, "c", "Ready", "OriginNotFound");
        }
    }

    @Test
    void anOperatorOfListedNamespacesPeersThemByAnOffersSecret() {
        try (Site home = Site.bare("home");
                Site paris = home.neighbour("paris")) {
            home.shell
                    .run(
                            "helm install flexcache helm/flexcache -n flexcache-system --wait --set leaderElection=false --set 'namespaces={%s,%s}'"
                                    .formatted(home.namespace, paris.namespace))
                    .output();
            assertThat(home.shell
                            .run(
                                    "kubectl auth can-i get secrets -n default --as system:serviceaccount:flexcache-system:flexcache-operator")
                            .out())
                    .isEqualTo("no\n");

            home.shell.kubectl("apply --server-side -f examples/two-clusters/origin.yaml");
            home.reaches(ORIGIN, "projects", "Ready", "True");
            giveTheLoadBalancerAnAddress(home);
            home.reaches(ORIGIN, "projects", "PeersInSync", "True");
            String offer =
                    home.get("Secret", "projects-offer-paris").at("/data/offer").asText();
            paris.apply("apiVersion: v1\nkind: Secret\nmetadata: {name: projects-offer}\ndata: {offer: %s}"
                    .formatted(offer));
            paris.shell.kubectl("apply --server-side -f examples/two-clusters/cache.yaml");
            paris.reaches(VOLUME, "projects-paris", "WritebackActive", "True");
            Contents.write(paris, "projects-paris", "far");
            Contents.assertHolds(home, "projects", "far", "far");

            paris.flexcache("flush", "projects-paris").output();
            home.shell.kubectl("apply --server-side -f examples/origin.yaml");
            paris.reaches(VOLUME, "projects-paris", "Connected", "Refused");
            home.awaitGone("Secret", "projects-offer-paris");
            paris.shell.kubectl("delete fcv projects-paris --timeout=2m");
        }
    }

    /** Does what a cloud's controller would, in a cluster that has none. */
    private static void giveTheLoadBalancerAnAddress(Site site) {
        JsonNode service = site.get("Service", "projects-peering");
        if (service.at("/status/loadBalancer/ingress").isEmpty()) {
            site.shell.kubectl(
                    "patch service projects-peering --subresource=status --type=merge -p '{\"status\":{\"loadBalancer\":{\"ingress\":[{\"ip\":\"%s\"}]}}}'"
                            .formatted(service.at("/spec/clusterIP").asText()));
        }
    }
}
