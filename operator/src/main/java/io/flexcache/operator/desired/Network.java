package io.flexcache.operator.desired;

import io.fabric8.kubernetes.api.model.ClientIPConfig;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.ServicePortBuilder;
import io.fabric8.kubernetes.api.model.ServiceStatus;
import io.fabric8.kubernetes.api.model.SessionAffinityConfig;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRule;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRuleBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeer;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeerBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPort;
import io.flexcache.admin.api.Role;
import io.flexcache.crds.Names;
import io.flexcache.crds.NetworkPolicySpec;
import io.flexcache.crds.NodeSpec;
import io.flexcache.crds.ServiceSpec;
import io.flexcache.operator.resource.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A node's Services and NetworkPolicy. Peering has a Service of its own, so that exposing it does not expose NFS. */
public final class Network {
    /** The most that Kubernetes allows. */
    private static final int AFFINITY_SECONDS = 86_400;

    private Network() {}

    private record Port(String name, String protocol, int onService, int onPod) {}

    /** The clients' ports beside NFS's own: those of version 3's locks and rquota, and SMB's. */
    private static List<Port> sidePorts(NodeSpec spec) {
        List<Port> ports = new ArrayList<>();
        if (spec.export().portmap()) {
            ports.add(new Port("nfs-udp", "UDP", Names.NFS_PORT, Names.NFS_PORT));
            ports.add(new Port("portmap", "TCP", Names.PORTMAP_PORT, Names.POD_PORTMAP_PORT));
            ports.add(new Port("portmap-udp", "UDP", Names.PORTMAP_PORT, Names.POD_PORTMAP_PORT));
        }
        if (spec.smb().enabled()) {
            ports.add(new Port("smb", "TCP", Names.SMB_PORT, Names.POD_SMB_PORT));
        }
        return ports;
    }

    /** The share's UNC path. SMB's clients are mostly outside the cluster, so a load balancer's address comes first. */
    public static String smbPath(Service service) {
        String host = Optional.ofNullable(service.getStatus())
                .map(ServiceStatus::getLoadBalancer)
                .flatMap(balancer -> balancer.getIngress().stream().findFirst())
                .map(ingress -> ingress.getHostname() != null ? ingress.getHostname() : ingress.getIp())
                .orElse(service.getSpec().getClusterIP());
        // A UNC path can have no colon, so Windows spells an IPv6 address as this name.
        return "\\\\" + (host.contains(":") ? host.replace(':', '-') + ".ipv6-literal.net" : host) + "\\vol";
    }

    public static Service forClients(Node node, NodeSpec spec) {
        Service service = service(node, node.objectName(), spec.service(), "nfs", Names.NFS_PORT);
        sidePorts(spec)
                .forEach(port -> service.getSpec()
                        .getPorts()
                        .add(new ServicePortBuilder()
                                .withName(port.name())
                                .withProtocol(port.protocol())
                                .withPort(port.onService())
                                .withTargetPort(new IntOrString(port.onPod()))
                                .build()));
        if (spec.constituents() > 1) {
            service.getSpec().setSessionAffinity("ClientIP");
            service.getSpec().setSessionAffinityConfig(new SessionAffinityConfig(new ClientIPConfig(AFFINITY_SECONDS)));
        }
        return service;
    }

    /** An address that outlives the pod, so that no replica waits for DNS to forget the last one. */
    public static Service forReplica(Node replica) {
        return new ServiceBuilder()
                .withMetadata(replica.metadata(replica.replicaServiceName()))
                .withNewSpec()
                .withType("ClusterIP")
                .withPublishNotReadyAddresses(true)
                .withSelector(replica.selector())
                .addToSelector("statefulset.kubernetes.io/pod-name", replica.podName())
                .addNewPort()
                .withName("replica")
                .withPort(Names.REPLICA_PORT)
                .withTargetPort(new IntOrString(Names.REPLICA_PORT))
                .endPort()
                .endSpec()
                .build();
    }

    public static Service peering(Node node, ServiceSpec spec) {
        return service(node, node.peeringServiceName(), spec, "peering", Names.PEERING_PORT);
    }

    private static Service service(Node node, String name, ServiceSpec spec, String portName, int port) {
        return new ServiceBuilder()
                .withMetadata(node.metadata(name, spec.annotations()))
                .withNewSpec()
                .withType(spec.type().name())
                .withSelector(node.selector())
                .addNewPort()
                .withName(portName)
                .withPort(port)
                .withTargetPort(new IntOrString(portName))
                .endPort()
                .endSpec()
                .build();
    }

    public static NetworkPolicy policy(Node node, NodeSpec whole) {
        NetworkPolicySpec spec = whole.networkPolicy();
        NetworkPolicyIngressRule clients = rule(Names.NFS_PORT, peers(spec.clientNetworks()));
        sidePorts(whole)
                .forEach(port -> clients.getPorts()
                        .add(new NetworkPolicyPort(null, new IntOrString(port.onPod()), port.protocol())));
        // Even a node of one replica has a second while it moves.
        NetworkPolicyIngressRule replicas = rule(
                Names.REPLICA_PORT,
                List.of(new NetworkPolicyPeerBuilder()
                        .withNewPodSelector()
                        .withMatchLabels(node.selector())
                        .endPodSelector()
                        .build()));
        var rules = new ArrayList<>(List.of(rule(Names.ADMIN_PORT, List.of()), replicas, clients));
        if (node.role() == Role.ORIGIN) {
            var peers = new ArrayList<>(peers(spec.peerNetworks()));
            peers.add(new NetworkPolicyPeerBuilder()
                    .withNewNamespaceSelector()
                    .endNamespaceSelector()
                    .withNewPodSelector()
                    .addNewMatchExpression()
                    .withKey(Node.ROLE_LABEL)
                    .withOperator("In")
                    // A mirror is an origin.
                    .withValues(Role.CACHE.toString(), Role.ORIGIN.toString())
                    .endMatchExpression()
                    .endPodSelector()
                    .build());
            rules.add(rule(Names.PEERING_PORT, peers));
        }
        return new NetworkPolicyBuilder()
                .withMetadata(node.metadata(node.objectName()))
                .withNewSpec()
                .withNewPodSelector()
                .withMatchLabels(node.selector())
                .endPodSelector()
                .withPolicyTypes("Ingress")
                .withIngress(rules)
                .endSpec()
                .build();
    }

    private static NetworkPolicyIngressRule rule(int port, List<NetworkPolicyPeer> from) {
        return new NetworkPolicyIngressRuleBuilder()
                .withFrom(from)
                .addNewPort()
                .withPort(new IntOrString(port))
                .endPort()
                .build();
    }

    private static List<NetworkPolicyPeer> peers(List<String> networks) {
        return networks.stream()
                .map(cidr -> new NetworkPolicyPeerBuilder()
                        .withNewIpBlock()
                        .withCidr(cidr)
                        .endIpBlock()
                        .build())
                .toList();
    }
}
