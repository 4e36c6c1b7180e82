package io.flexcache.operator.reconcile;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.apply.ConsumerClaim;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.resource.Watched;
import io.flexcache.operator.status.Events;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.PodDiagnosis;
import io.flexcache.volume.UserError;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** What one reconcile has found so far. A step that fails is noted, and those that do not depend on it still run. */
final class Pass {
    private static final Logger LOG = Logger.getLogger(Pass.class.getName());

    final Watched resource;
    final Node node;
    final OwnedObjects objects;
    final DataStorage storage;
    final ConsumerClaim consumerClaim;
    final List<Finding> findings = new ArrayList<>();
    final ObjectNode fields = JsonNodeFactory.instance.objectNode();
    private final List<Obstacle> obstacles = new ArrayList<>();
    private final Map<String, Boolean> going = new HashMap<>();
    private final Optional<Pod> pod;
    private @Nullable String template;
    private @Nullable Obstacle diagnosis;

    Pass(Watched resource, OwnedObjects objects) {
        this.resource = resource;
        this.node = resource.node();
        this.objects = objects;
        this.storage = new DataStorage(objects);
        this.consumerClaim = new ConsumerClaim(objects);
        this.pod = objects.cached(Pod.class, node.podName());
    }

    void attempt(Runnable step) {
        failureOf(step).ifPresent(obstacles::add);
    }

    <T> Optional<T> attemptFor(Supplier<T> step) {
        var result = new ArrayList<T>();
        attempt(() -> result.add(step.get()));
        return result.stream().findFirst();
    }

    /** A conflict only means that a watch is behind; it ends the pass, and another follows. */
    Optional<Obstacle> failureOf(Runnable step) {
        try {
            step.run();
            return Optional.empty();
        } catch (Obstacle e) {
            return Optional.of(e);
        } catch (UserError e) {
            return Optional.of(new Obstacle("NodeRefused", "A request to a node failed: " + e.getMessage()));
        } catch (KubernetesClientException e) {
            if (!Set.of(400, 403, 422).contains(e.getCode()) || e.getStatus() == null) {
                throw e;
            }
            return Optional.of(new Obstacle(
                    "Rejected", "Kubernetes refused an object: " + e.getStatus().getMessage()));
        } catch (RuntimeException e) {
            LOG.log(Level.WARNING, e, () -> "Cannot reconcile " + node.peerName());
            return Optional.of(new Obstacle(
                    "UnreadableSpec",
                    "The resource cannot be handled (%s). Check that the CRDs match the operator's version."
                            .formatted(e)));
        }
    }

    void run(Workload workload, NodeSpec spec) {
        Workload whole =
                workload.with(Encryption.attachments(this, spec.storage())).with(Identity.attachments(this, spec));
        if (spec.export().portmap()) {
            whole = whole.withPortmap(
                    consumerClaim.ensureService(spec).getSpec().getClusterIP());
        }
        template = NodePod.ensure(objects, spec.smb().enabled() ? whole.withSmb() : whole);
    }

    /** A pod of an older template still answers, but whoever waits for Ready is waiting for the new one. */
    Optional<Obstacle> restart() {
        return pod().filter(pod -> template != null
                        && !template.equals(pod.getMetadata().getAnnotations().get(Workload.TEMPLATE_ANNOTATION)))
                .map(_ -> new Obstacle("Starting", "The pod is restarting, to take a change to its spec."));
    }

    Optional<Obstacle> firstObstacle() {
        return obstacles.stream().findFirst();
    }

    /** As it was when the pass began, so that all its steps speak of one pod. */
    Optional<Pod> pod() {
        return pod;
    }

    Obstacle diagnosis() {
        if (diagnosis == null) {
            diagnosis = new PodDiagnosis(node, object -> Events.about(objects.client(), object), Instant.now())
                    .of(
                            objects.cached(StatefulSet.class, node.objectName()).orElse(null),
                            pod().orElse(null),
                            objects.cached(PersistentVolumeClaim.class, node.dataClaimName())
                                    .orElse(null));
        }
        return diagnosis;
    }

    /** Whether a namespace is being deleted. */
    boolean isGoing(String namespace) {
        return going.computeIfAbsent(namespace, name -> {
            Namespace found = objects.at(Namespace.class, name).get();
            return found != null && found.isMarkedForDeletion();
        });
    }
}
