package io.flexcache.operator.reconcile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.api.Role;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.apply.ConsumerClaim;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.resource.Watched;
import io.flexcache.operator.status.Events;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.PodDiagnosis;
import io.flexcache.operator.status.StatusWriter;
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

/**
 * What one reconcile has found so far, of a resource or of one of its constituents. A step that fails is noted, and those
 * that do not depend on it still run.
 */
final class Pass {
    private static final Logger LOG = Logger.getLogger(Pass.class.getName());

    final Watched resource;
    final Node node;
    final OwnedObjects objects;
    final ConsumerClaim consumerClaim;
    final List<Finding> findings = new ArrayList<>();
    final ObjectNode fields = JsonNodeFactory.instance.objectNode();
    final List<Finding> news;

    /** What the constituent has said of itself, if it is a cache. */
    @Nullable
    CacheStatus cache;

    private final List<Obstacle> obstacles = new ArrayList<>();
    private final Map<String, Boolean> going;
    private final Map<Node, Obstacle> diagnoses = new HashMap<>();

    Pass(Watched resource, OwnedObjects objects) {
        this(resource, objects, resource.node(), new HashMap<>(), new ArrayList<>());
    }

    private Pass(Watched resource, OwnedObjects objects, Node node, Map<String, Boolean> going, List<Finding> news) {
        this.resource = resource;
        this.node = node;
        this.objects = objects;
        this.consumerClaim = new ConsumerClaim(objects);
        this.going = going;
        this.news = news;
    }

    /** A pass with findings and fields of its own. It begins with the obstacles so far, which may be why it has no pod. */
    Pass over(int constituent) {
        var part = new Pass(resource, objects, node.withConstituent(constituent), going, news);
        part.obstacles.addAll(obstacles);
        return part;
    }

    /** The id that the node gave when it last answered: its volume's at an origin, its own at a cache. */
    Optional<String> recordedId() {
        JsonNode state = node.constituent() == 0
                ? resource.state()
                : resource.state()
                        .path("constituents")
                        .valueStream()
                        .filter(each -> each.path("number").asInt() == node.constituent())
                        .findFirst()
                        .orElse(JsonNodeFactory.instance.missingNode());
        return Optional.ofNullable(
                state.path(node.role() == Role.ORIGIN ? "volumeId" : "cacheId").textValue());
    }

    void note(Obstacle obstacle) {
        obstacles.add(obstacle);
    }

    void event(Finding.Tone tone, String reason, String message) {
        StatusWriter.event(objects.client(), resource, tone, reason, message);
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

    /** Adds what both roles may have to a role's own workload. */
    Workload complete(Workload workload, NodeSpec spec) {
        Workload whole =
                workload.with(Encryption.attachments(this, spec.storage())).with(Identity.attachments(this, spec));
        if (spec.export().portmap()) {
            whole = whole.withPortmap(
                    consumerClaim.ensureService(spec).getSpec().getClusterIP());
        }
        return spec.smb().enabled() ? whole.withSmb() : whole;
    }

    Optional<Obstacle> firstObstacle() {
        return obstacles.stream().findFirst();
    }

    boolean hasPods() {
        return objects.allCached(Pod.class).findAny().isPresent();
    }

    Obstacle diagnosis(Place place) {
        return diagnoses.computeIfAbsent(
                place.node(),
                at -> new PodDiagnosis(at, object -> Events.about(objects.client(), object), Instant.now())
                        .of(
                                place.set().orElse(null),
                                place.pod().orElse(null),
                                place.claim().orElse(null)));
    }

    /** Whether a namespace is being deleted. */
    boolean isGoing(String namespace) {
        return going.computeIfAbsent(namespace, name -> {
            Namespace found = objects.at(Namespace.class, name).get();
            return found != null && found.isMarkedForDeletion();
        });
    }
}
