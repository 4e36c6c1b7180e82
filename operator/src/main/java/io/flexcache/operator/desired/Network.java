package io.flexcache.operator.desired;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.ServicePortBuilder;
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
import io.flexcache.crds.ServiceSpec;
import io.flexcache.operator.resource.Node;
import java.util.ArrayList;
import java.util.List;

/** A node's Services and NetworkPolicy. Peering has a Service of its own, so that exposing it does not expose NFS. */
public final class Network {
    private Network() {}

    private record Port(String name, String protocol, int onService, int onPod) {}

    /** What version 3's locks and rquota need beside NFS's own port. */
    private static List<Port> sidePorts(boolean portmap) {
        return portmap
                ? List.of(
                        new Port("nfs-udp", "UDP", Names.NFS_PORT, Names.NFS_PORT),
                        new Port("portmap", "TCP", Names.PORTMAP_PORT, Names.POD_PORTMAP_PORT),
                        new Port("portmap-udp", "UDP", Names.PORTMAP_PORT, Names.POD_PORTMAP_PORT))
                : List.of();
    }

    public static Service nfs(Node node, ServiceSpec spec, boolean portmap) {
        Service service = service(node, node.objectName(), spec, "nfs", Names.NFS_PORT);
        sidePorts(portmap)
                .forEach(port -> service.getSpec()
                        .getPorts()
                        .add(new ServicePortBuilder()
                                .withName(port.name())
                                .withProtocol(port.protocol())
                                .withPort(port.onService())
                                .withTargetPort(new IntOrString(port.onPod()))
                                .build()));
        return service;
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

    public static NetworkPolicy policy(Node node, NetworkPolicySpec spec, boolean portmap) {
        NetworkPolicyIngressRule clients = rule(Names.NFS_PORT, peers(spec.clientNetworks()));
        sidePorts(portmap)
                .forEach(port -> clients.getPorts()
                        .add(new NetworkPolicyPort(null, new IntOrString(port.onPod()), port.protocol())));
        var rules = new ArrayList<>(List.of(rule(Names.ADMIN_PORT, List.of()), clients));
        if (node.role() == Role.ORIGIN) {
            var peers = new ArrayList<>(peers(spec.peerNetworks()));
            peers.add(new NetworkPolicyPeerBuilder()
                    .withNewNamespaceSelector()
                    .endNamespaceSelector()
                    .withNewPodSelector()
                    .addToMatchLabels(Node.ROLE_LABEL, Role.CACHE.toString())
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
