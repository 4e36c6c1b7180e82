package io.flexcache.operator.apply;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.PersistentVolume;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimCondition;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.crds.Names;
import io.flexcache.crds.StorageSpec;
import io.flexcache.operator.desired.Claims;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One pod's own claim and the volume behind it: made or adopted, retained, grown, and in the end given up. */
public final class DataStorage {
    /** On a backing volume: the reclaim policy that it had before it was set to Retain. */
    private static final String POLICY_ANNOTATION = Names.GROUP + "/reclaim-policy";

    private static final Duration ONLINE_RESIZE = Duration.ofMinutes(3);

    private final OwnedObjects objects;
    private final Node node;

    public DataStorage(OwnedObjects objects, Node node) {
        this.objects = objects;
        this.node = node;
    }

    /** From the API server itself: whether to delete data is never decided on a watch that may be behind. */
    public Optional<PersistentVolumeClaim> current() {
        return Optional.ofNullable(objects.at(PersistentVolumeClaim.class, node.dataClaimName())
                        .get())
                .filter(node::owns);
    }

    /** A claim on the volume that the pod had, or else an empty one. */
    public PersistentVolumeClaim adoptingOrEmpty(StorageSpec spec) {
        return adoptable(spec).map(volume -> Claims.adopting(node, volume)).orElseGet(() -> Claims.data(node, spec));
    }

    /** An empty claim, to be filled from other replicas. The volume that the pod had stays until {@link #rebuilt}. */
    public PersistentVolumeClaim forRebuilding(StorageSpec spec) {
        PersistentVolumeClaim claim = Claims.data(node, spec);
        claim.getMetadata()
                .getAnnotations()
                .put(
                        Claims.REBUILDING_ANNOTATION,
                        retained().map(volume -> volume.getMetadata().getName()).orElse(""));
        return claim;
    }

    public static boolean isRebuilding(PersistentVolumeClaim claim) {
        return claim.getMetadata().getAnnotations().containsKey(Claims.REBUILDING_ANNOTATION);
    }

    /** Notes that the claim holds the volume, and gives up the disk that it replaces. */
    public void rebuilt(PersistentVolumeClaim claim) {
        String replaced = claim.getMetadata().getAnnotations().getOrDefault(Claims.REBUILDING_ANNOTATION, "");
        if (!replaced.isEmpty() && !replaced.equals(claim.getSpec().getVolumeName())) {
            release(replaced);
        }
        annotate(Claims.REBUILDING_ANNOTATION, null);
    }

    private PersistentVolumeClaim annotate(String key, @Nullable String value) {
        ObjectNode patch = JsonNodeFactory.instance.objectNode();
        patch.withObject("/metadata/annotations").put(key, value);
        return objects.patch(PersistentVolumeClaim.class, node.dataClaimName(), patch);
    }

    /** {@code missing} is asked only once the API server itself has said that there is no claim. */
    public PersistentVolumeClaim ensure(StorageSpec spec, Supplier<PersistentVolumeClaim> missing) {
        PersistentVolumeClaim claim = objects.createOnce(PersistentVolumeClaim.class, node.dataClaimName(), missing);
        if (claim.isMarkedForDeletion()) {
            // It may be what a resource of this name has just given up, and retaining that would bring it back.
            throw new Obstacle(
                    "ClaimDeleted",
                    "The claim \"%s\" is being deleted. Once no pod uses it, it is made again."
                            .formatted(node.dataClaimName()));
        }
        if (!needsNoRetaining(claim)) {
            // The watch may still show a claim that has just been given up.
            current().filter(found -> !found.isMarkedForDeletion()).ifPresent(this::retain);
        }
        return isAdopted(claim) && !claim.getMetadata().getAnnotations().containsKey(Claims.ASKED_CLASS_ANNOTATION)
                ? annotate(Claims.ASKED_CLASS_ANNOTATION, requireNonNullElse(spec.storageClassName(), ""))
                : claim;
    }

    /** Whether the claim may hold the data of an earlier resource. */
    public boolean isAdopted(PersistentVolumeClaim claim) {
        return !node.uid().equals(claim.getMetadata().getAnnotations().get(Claims.MADE_FOR_ANNOTATION));
    }

    public static boolean isBound(PersistentVolumeClaim claim) {
        return claim.getStatus() != null && "Bound".equals(claim.getStatus().getPhase());
    }

    private Optional<PersistentVolume> adoptable(StorageSpec spec) {
        Optional<PersistentVolume> volume = spec.volumeName() != null && node.equals(node.whole())
                ? Optional.of(named(spec.volumeName()))
                : retained();
        volume.ifPresent(this::reserve);
        return volume;
    }

    /** The newest volume that was retained for this pod. */
    public Optional<PersistentVolume> retained() {
        return objects.allCached(PersistentVolume.class)
                .filter(seen -> isRetained(seen) && node.placeOf(seen).equals(node))
                .map(seen -> objects.at(
                                PersistentVolume.class, seen.getMetadata().getName())
                        .get())
                .filter(volume -> volume != null && isRetained(volume))
                .max(Comparator.comparing(volume -> volume.getMetadata().getCreationTimestamp()));
    }

    static boolean isRetained(PersistentVolume volume) {
        return volume.getMetadata().getAnnotations().containsKey(POLICY_ANNOTATION) && !volume.isMarkedForDeletion();
    }

    /** A volume that was another namespace's needs an administrator's consent, given by clearing its claimRef. */
    private PersistentVolume named(String name) {
        PersistentVolume volume = objects.at(PersistentVolume.class, name).get();
        if (volume == null) {
            throw new Obstacle(
                    "VolumeNotFound",
                    "There is no PersistentVolume \"%s\" to adopt. Create it, or make the resource again without volumeName."
                            .formatted(name));
        }
        var holder = volume.getSpec().getClaimRef();
        Map<String, String> labels = volume.getMetadata().getLabels();
        boolean free = holder == null
                || (node.namespace().equals(holder.getNamespace())
                        && node.dataClaimName().equals(holder.getName()))
                || (node.namespace().equals(labels.get(Node.NAMESPACE_LABEL))
                        && node.role().toString().equals(labels.get(Node.ROLE_LABEL))
                        && objects.at(PersistentVolumeClaim.class, holder.getName())
                                        .get()
                                == null);
        if (!free) {
            throw new Obstacle(
                    "VolumeNotFree",
                    "The PersistentVolume \"%s\" belongs to the claim %s/%s. Once that is gone, an administrator can remove the volume's spec.claimRef."
                            .formatted(name, holder.getNamespace(), holder.getName()));
        }
        return volume;
    }

    private void reserve(PersistentVolume volume) {
        objects.patch(PersistentVolume.class, volume.getMetadata().getName(), reservation(node, node.dataClaimName()));
    }

    /** A patch that frees a volume for the next claim of one name, and for no other. */
    static ObjectNode reservation(Node node, String claimName) {
        ObjectNode patch = JsonNodeFactory.instance.objectNode();
        patch.withObject("/spec/claimRef")
                .put("namespace", node.namespace())
                .put("name", claimName)
                .putNull("uid")
                .putNull("resourceVersion");
        return patch;
    }

    /** A namespace's deletion does not wait for a drain to end, so the volume has to outlive its claim. */
    public void retain(PersistentVolumeClaim claim) {
        if (needsNoRetaining(claim)) {
            return;
        }
        String name = claim.getSpec().getVolumeName();
        PersistentVolume volume = objects.at(PersistentVolume.class, name).require();
        String policy = volume.getSpec().getPersistentVolumeReclaimPolicy();
        if (isOwnAndRetained(volume)) {
            return;
        }
        ObjectNode patch = JsonNodeFactory.instance.objectNode();
        Node.PLACE_LABELS.forEach(patch.withObject("/metadata/labels")::putNull);
        node.placeSelector().forEach(patch.withObject("/metadata/labels")::put);
        patch.withObject("/metadata/annotations")
                .put(POLICY_ANNOTATION, volume.getMetadata().getAnnotations().getOrDefault(POLICY_ANNOTATION, policy));
        patch.withObject("/spec").put("persistentVolumeReclaimPolicy", "Retain");
        objects.patch(PersistentVolume.class, name, patch);
    }

    /** One that is not bound has nothing to retain. */
    private boolean needsNoRetaining(PersistentVolumeClaim claim) {
        return !isBound(claim)
                || objects.cached(PersistentVolume.class, claim.getSpec().getVolumeName())
                        .filter(this::isOwnAndRetained)
                        .isPresent();
    }

    private boolean isOwnAndRetained(PersistentVolume volume) {
        return node.owns(volume)
                && node.placeOf(volume).equals(node)
                && "Retain".equals(volume.getSpec().getPersistentVolumeReclaimPolicy());
    }

    public void grow(PersistentVolumeClaim claim, StorageSpec spec) {
        var wanted = new Quantity(spec.size());
        if (!isBound(claim) || usableBytes(claim, spec) >= bytes(wanted)) {
            return;
        }
        if (bytes(requireNonNull(claim.getSpec().getResources().getRequests().get("storage"))) < bytes(wanted)) {
            ObjectNode patch = JsonNodeFactory.instance.objectNode();
            patch.withObject("/spec/resources/requests").put("storage", spec.size());
            try {
                objects.patch(PersistentVolumeClaim.class, node.dataClaimName(), patch);
            } catch (KubernetesClientException e) {
                throw new Obstacle(
                        "CannotGrow",
                        "The claim \"%s\" cannot grow to %s: %s. Its storage class needs allowVolumeExpansion."
                                .formatted(
                                        node.dataClaimName(),
                                        spec.size(),
                                        e.getStatus() == null
                                                ? e.getMessage()
                                                : e.getStatus().getMessage()));
            }
        }
        String words = claim.getStatus().getConditions().stream()
                .map(PersistentVolumeClaimCondition::getMessage)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("If this lasts, see its events.");
        throw new Obstacle(
                "Growing", "The claim \"%s\" is growing to %s. %s".formatted(node.dataClaimName(), spec.size(), words));
    }

    /** A kubelet resizes a mounted file system within a minute or two, if the driver can do that at all. */
    public static boolean awaitsRemount(PersistentVolumeClaim claim, Pod pod) {
        return isBound(claim)
                && claim.getStatus().getConditions().stream()
                        .filter(condition -> "FileSystemResizePending".equals(condition.getType())
                                && condition.getLastTransitionTime() != null)
                        .map(condition -> Instant.parse(condition.getLastTransitionTime()))
                        .anyMatch(since -> since.plus(ONLINE_RESIZE).isBefore(Instant.now())
                                && Instant.parse(pod.getMetadata().getCreationTimestamp())
                                        .isBefore(since));
    }

    /** The size to run the node with, which never runs ahead of the disk. */
    public static long usableBytes(PersistentVolumeClaim claim, StorageSpec spec) {
        var wanted = new Quantity(spec.size());
        Map<String, Quantity> disk = isBound(claim)
                ? claim.getStatus().getCapacity()
                : claim.getSpec().getResources().getRequests();
        return Math.min(bytes(wanted), bytes(disk.getOrDefault("storage", wanted)));
    }

    private static long bytes(Quantity quantity) {
        return quantity.getNumericalAmount().longValue();
    }

    /** Gives the volume its own reclaim policy back, and deletes the claim. */
    public void remove() {
        current().ifPresent(claim -> {
            release(claim.getMetadata().getAnnotations().getOrDefault(Claims.REBUILDING_ANNOTATION, ""));
            release(isBound(claim) ? claim.getSpec().getVolumeName() : "");
            objects.delete(claim);
        });
    }

    private void release(String name) {
        PersistentVolume volume =
                name.isEmpty() ? null : objects.at(PersistentVolume.class, name).get();
        if (volume != null && node.owns(volume)) {
            ObjectNode patch = JsonNodeFactory.instance.objectNode();
            node.placeSelector().keySet().forEach(patch.withObject("/metadata/labels")::putNull);
            patch.withObject("/metadata/annotations").putNull(POLICY_ANNOTATION);
            patch.withObject("/spec")
                    .put(
                            "persistentVolumeReclaimPolicy",
                            volume.getMetadata().getAnnotations().getOrDefault(POLICY_ANNOTATION, "Retain"));
            objects.patch(PersistentVolume.class, name, patch);
        }
    }
}
