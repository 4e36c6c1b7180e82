package io.flexcache.operator.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class StopTest {
    private static final Instant DELETED = Instant.parse("2030-01-01T00:00:00Z");

    private static final List<Pod> DEPENDANTS = List.of(
            pod("ns", "beside", "a").build(),
            pod("ns", "elsewhere", "b").build(),
            pod("other", "stranger", "b").build(),
            pod("ns", "daemon", "a")
                    .editMetadata()
                    .addNewOwnerReference()
                    .withKind("DaemonSet")
                    .endOwnerReference()
                    .endMetadata()
                    .build(),
            deleted(pod("other", "leaving", "b"), 30).build(),
            deleted(pod("ns", "stuck", "b"), -3600).build());

    private static PodBuilder pod(String namespace, String name, String host) {
        return new PodBuilder()
                .withNewMetadata()
                .withNamespace(namespace)
                .withName(name)
                .endMetadata()
                .withNewSpec()
                .withNodeName(host)
                .endSpec();
    }

    private static PodBuilder deleted(PodBuilder pod, long secondsLeft) {
        return pod.editMetadata()
                .withDeletionTimestamp(DELETED.plusSeconds(secondsLeft).toString())
                .endMetadata();
    }

    private static PodBuilder node() {
        return deleted(pod("ns", "c-cache-0", "a"), 120);
    }

    @Test
    void aRestartWaitsOnlyForPodsThatAreLeaving() {
        assertThat(new Stop(node().build(), _ -> false, DELETED).awaited(DEPENDANTS))
                .containsExactly("leaving");
        assertThat(new Stop(node().build(), _ -> false, DELETED).comesBackSoon())
                .isTrue();
    }

    @Test
    void inANamespaceThatIsDeletedEveryPodIsLeaving() {
        assertThat(new Stop(node().build(), "ns"::equals, DELETED).awaited(DEPENDANTS))
                .containsExactly("beside", "daemon", "elsewhere", "leaving", "stuck");
        assertThat(new Stop(node().build(), "ns"::equals, DELETED).comesBackSoon())
                .isFalse();
    }

    @Test
    void aCacheWhoseOwnNamespaceIsDeletedIsLeavingBeforeItsPodIsMarked() {
        assertThat(new Stop(node().build(), "other"::equals, DELETED).awaited(DEPENDANTS))
                .containsExactly("leaving", "stranger");
    }

    @Test
    void anEvictionWaitsAMomentForTheOthersOnItsMachine() {
        Pod evicted = node().withNewStatus()
                .addNewCondition()
                .withType("DisruptionTarget")
                .withStatus("True")
                .withLastTransitionTime(DELETED.toString())
                .endCondition()
                .endStatus()
                .build();
        assertThat(new Stop(evicted, _ -> false, DELETED.plusSeconds(2)).awaited(DEPENDANTS))
                .containsExactly("beside", "leaving");
        assertThat(new Stop(evicted, _ -> false, DELETED).comesBackSoon()).isFalse();
        assertThat(new Stop(evicted, _ -> false, DELETED.plusSeconds(11)).awaited(DEPENDANTS))
                .containsExactly("leaving");
    }
}
