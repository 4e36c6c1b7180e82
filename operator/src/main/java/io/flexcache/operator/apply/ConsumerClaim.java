package io.flexcache.operator.apply;

import io.fabric8.kubernetes.api.model.PersistentVolume;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.Service;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.desired.Claims;
import io.flexcache.operator.desired.Network;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The Service, PersistentVolume and claim through which applications reach a node. */
public final class ConsumerClaim {
    private final OwnedObjects objects;
    private final Node node;

    public ConsumerClaim(OwnedObjects objects) {
        this.objects = objects;
        this.node = objects.node();
    }

    /** Gives the Service. One that was deleted comes back at the address that mounts already use. */
    public Service ensureService(NodeSpec spec) {
        Optional<Service> service = objects.find(Service.class, node.objectName());
        Optional<String> address = service.map(found -> found.getSpec().getClusterIP())
                .or(() -> objects.find(PersistentVolume.class, node.exportVolumeName())
                        .map(volume -> volume.getSpec().getNfs().getServer()));
        Service wanted = Network.forClients(node, spec);
        return objects.ensure(Service.class, wanted, made -> made.getSpec().setClusterIP(address.orElse(null)));
    }

    public void ensureClaim(NodeSpec spec, String clusterIp) {
        Optional<PersistentVolume> existing = objects.cached(PersistentVolume.class, node.exportVolumeName());
        PersistentVolume volume = objects.ensure(
                PersistentVolume.class,
                Claims.export(node, spec, capacity(spec, existing), clusterIp),
                made -> existing.ifPresent(
                        bound -> made.getSpec().setClaimRef(bound.getSpec().getClaimRef())));
        if (volume.getStatus() != null && "Released".equals(volume.getStatus().getPhase())) {
            objects.patch(PersistentVolume.class, node.exportVolumeName(), DataStorage.reservation(node, node.name()));
        }
        PersistentVolumeClaim claim =
                objects.createOnce(PersistentVolumeClaim.class, node.name(), () -> Claims.consumer(node, volume));
        if (!node.exportVolumeName().equals(claim.getSpec().getVolumeName())) {
            objects.delete(claim);
            throw new Obstacle(
                    "NameTaken",
                    "The claim \"%s\" is left from an earlier resource. It is replaced once no pod uses it."
                            .formatted(node.name()));
        }
    }

    /**
     * The claim cannot grow, and a kubelet tries for ever to resize a volume that is larger than its claim. So the
     * figure stays as it began; it limits nothing.
     */
    private Quantity capacity(NodeSpec spec, Optional<PersistentVolume> volume) {
        return objects.cached(PersistentVolumeClaim.class, node.name())
                .filter(claim -> node.exportVolumeName().equals(claim.getSpec().getVolumeName()))
                .map(claim -> claim.getSpec().getResources().getRequests())
                .or(() -> volume.map(found -> found.getSpec().getCapacity()))
                .map(amounts -> amounts.get("storage"))
                .orElseGet(() -> new Quantity(spec.storage().size()));
    }

    /** The pods that have the claim mounted, or are about to. One that has ended and is being deleted may be unmounting. */
    public List<Pod> consumers() {
        if (objects.cached(PersistentVolumeClaim.class, node.name()).isEmpty()) {
            return List.of();
        }
        return objects.client().pods().inNamespace(node.namespace()).list().getItems().stream()
                .filter(pod -> pod.isMarkedForDeletion()
                        || pod.getStatus() == null
                        || !Set.of("Succeeded", "Failed")
                                .contains(String.valueOf(pod.getStatus().getPhase())))
                .filter(pod -> pod.getSpec().getVolumes().stream()
                        .anyMatch(volume -> volume.getPersistentVolumeClaim() != null
                                && node.name()
                                        .equals(volume.getPersistentVolumeClaim()
                                                .getClaimName())))
                .toList();
    }

    public void remove() {
        objects.delete(PersistentVolumeClaim.class, node.name());
        objects.delete(PersistentVolume.class, node.exportVolumeName());
    }
}
