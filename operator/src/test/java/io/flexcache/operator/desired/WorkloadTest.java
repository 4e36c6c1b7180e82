package io.flexcache.operator.desired;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.LoadBalancerIngressBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceStatusBuilder;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Role;
import io.flexcache.crds.Names;
import io.flexcache.crds.PodOptions;
import io.flexcache.crds.VolumeSpec;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.util.List;
import org.junit.jupiter.api.Test;

class WorkloadTest {
    private static final Node CACHE = new Node(Role.CACHE, "ns", "c", "uid");

    private static VolumeSpec spec(boolean portmap, boolean smb) throws JsonProcessingException {
        return AdminJson.MAPPER.readValue("""
                {"export": {"portmap": %s}, "smb": {"enabled": %s}, "service": {"type": "ClusterIP", "annotations": {}},
                 "networkPolicy": {"enabled": true, "clientNetworks": ["10.1.0.0/16"], "peerNetworks": []}}
                """.formatted(portmap, smb), VolumeSpec.class);
    }

    private static PodSpec pod(String options) throws JsonProcessingException {
        return workload(options).statefulSet().getSpec().getTemplate().getSpec();
    }

    private static Workload workload(String options) throws JsonProcessingException {
        var defaults =
                "\"imagePullSecrets\": [], \"nodeSelector\": {}, \"tolerations\": [], \"labels\": {}, \"annotations\": {}";
        PodOptions parsed = AdminJson.MAPPER.readValue("{" + defaults + options + "}", PodOptions.class);
        return new Workload(CACHE, parsed, "image", List.of(), "offer");
    }

    /** A change to this restarts every node when the operator is upgraded, even one whose image stays. */
    @Test
    void aLonePodsTemplateStaysAsItIs() throws JsonProcessingException {
        assertThat(Fingerprint.of(workload("").statefulSet())).isEqualTo("e8f52b1cfac95ed8");
    }

    @Test
    void aReplicaKeepsAwayFromTheOthersAndIsNotKilledForALongRebuild() throws JsonProcessingException {
        Workload lone = workload("");
        PodSpec pod = lone.at(CACHE.withReplica(2), lone.options())
                .asReplica()
                .statefulSet()
                .getSpec()
                .getTemplate()
                .getSpec();
        assertThat(Workload.isReplica(pod)).isTrue();
        assertThat(pod.getContainers().getFirst().getArgs()).contains("--replica=c-cache-r2-0");
        assertThat(pod.getContainers().getFirst().getStartupProbe().getHttpGet().getPath())
                .endsWith("live");
        assertThat(pod.getAffinity().getPodAntiAffinity().getPreferredDuringSchedulingIgnoredDuringExecution())
                .map(term -> term.getPodAffinityTerm().getTopologyKey())
                .containsExactly("kubernetes.io/hostname", "topology.kubernetes.io/zone");
    }

    @Test
    void onlyTheResourcesOwnPodsReachTheReplicasPort() throws JsonProcessingException {
        assertThat(Network.policy(CACHE, spec(false, false)).getSpec().getIngress())
                .filteredOn(rule -> rule.getPorts().getFirst().getPort().getIntVal() == Names.REPLICA_PORT)
                .flatMap(rule -> rule.getFrom().stream()
                        .map(peer -> peer.getPodSelector().getMatchLabels())
                        .toList())
                .containsExactly(CACHE.selector());
    }

    @Test
    void heapAndDirectMemoryFollowTheLimit() throws JsonProcessingException {
        assertThat(pod(", \"resources\": {\"limits\": {\"memory\": \"4000Mi\"}}")
                        .getContainers()
                        .getFirst()
                        .getEnv())
                .anySatisfy(variable ->
                        assertThat(variable.getValue()).isEqualTo("-Xmx1600m -XX:MaxDirectMemorySize=1000m"));
    }

    @Test
    void aStoredQuantityThatIsNoneIsNamed() {
        assertThatThrownBy(() -> pod(", \"resources\": {\"limits\": {\"memory\": \"lots\"}}"))
                .isInstanceOf(Obstacle.class)
                .hasMessageStartingWith("spec.pod.resources.limits.memory cannot be \"lots\"");
    }

    @Test
    void aNodeIsToldToStopBeforeItsGracePeriodEnds() throws JsonProcessingException {
        PodSpec pod = pod(", \"terminationGracePeriodSeconds\": 600");
        assertThat(pod.getTerminationGracePeriodSeconds()).isEqualTo(600);
        assertThat(pod.getContainers().getFirst().getEnv())
                .contains(new EnvVar("FLEXCACHE_STOP_TIMEOUT", "590s", null));
    }

    @Test
    void aStartDoesNotWalkTheClaimAndDurabilityNeedsNoHook() throws JsonProcessingException {
        PodSpec pod = pod("");
        assertThat(pod.getSecurityContext().getFsGroupChangePolicy()).isEqualTo("OnRootMismatch");
        assertThat(pod.getContainers().getFirst().getLifecycle()).isNull();
        assertThat(pod.getAutomountServiceAccountToken()).isFalse();
    }

    @Test
    void theNetworkPolicyAdmitsNfsByNodeAddressAndNotByPod() throws JsonProcessingException {
        assertThat(Network.policy(CACHE, spec(true, false)).getSpec().getIngress())
                .filteredOn(rule -> rule.getPorts().getFirst().getPort().getIntVal() == Names.NFS_PORT)
                .allSatisfy(rule -> assertThat(rule.getPorts())
                        .map(port -> port.getPort().getIntVal() + "/" + requireNonNullElse(port.getProtocol(), "TCP"))
                        .containsExactly("2049/TCP", "2049/UDP", "7111/TCP", "7111/UDP"))
                .flatMap(rule -> rule.getFrom().stream()
                        .map(peer -> peer.getIpBlock().getCidr())
                        .toList())
                .containsExactly("10.1.0.0/16");
    }

    @Test
    void smbIsAtPort445OfTheServiceAndAtOneThatNeedsNoRootInThePod() throws JsonProcessingException {
        assertThat(Network.forClients(CACHE, spec(false, false)).getSpec().getPorts())
                .hasSize(1);
        assertThat(Network.forClients(CACHE, spec(false, true)).getSpec().getPorts())
                .map(port -> port.getPort() + ">" + port.getTargetPort().getValue())
                .containsExactly("2049>nfs", "445>7445");
        assertThat(Network.policy(CACHE, spec(false, true))
                        .getSpec()
                        .getIngress()
                        .getLast()
                        .getPorts())
                .map(port -> port.getPort().getIntVal())
                .containsExactly(2049, 7445);
    }

    @Test
    void theSharesPathNamesTheLoadBalancerIfThereIsOne() throws JsonProcessingException {
        Service service = Network.forClients(CACHE, spec(false, true));
        service.getSpec().setClusterIP("10.96.0.7");
        assertThat(Network.smbPath(service)).isEqualTo("\\\\10.96.0.7\\vol");

        service.setStatus(new ServiceStatusBuilder()
                .withNewLoadBalancer()
                .withIngress(new LoadBalancerIngressBuilder().withIp("fd00::7").build())
                .endLoadBalancer()
                .build());
        assertThat(Network.smbPath(service)).isEqualTo("\\\\fd00--7.ipv6-literal.net\\vol");
    }
}
