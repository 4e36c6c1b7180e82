package io.flexcache.operator.apply;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.flexcache.admin.api.Tokens;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.client.TlsTransport;
import io.flexcache.admin.text.Addresses;
import io.flexcache.crds.Names;
import io.flexcache.operator.desired.Mounts;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.resource.Node;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's StatefulSet and pod, and the way to its admin API. */
public final class NodePod {
    private static final Duration ADMIN_TIMEOUT = Duration.ofSeconds(5);

    private NodePod() {}

    public static void ensure(OwnedObjects objects, StatefulSet wanted) {
        StatefulSet set = objects.ensure(StatefulSet.class, wanted);
        // A StatefulSet never replaces a pod that is not ready, even once the image or limit that broke it is
        // corrected.
        boolean rolling = set.getStatus() != null
                && set.getMetadata().getGeneration().equals(set.getStatus().getObservedGeneration());
        objects.cached(Pod.class, objects.node().placeOf(set).podName())
                .filter(pod -> rolling && !isReady(pod) && !runs(pod, set))
                .ifPresent(objects::delete);
    }

    /** The mark of the pod template. */
    public static String template(StatefulSet set) {
        return set.getSpec()
                .getTemplate()
                .getMetadata()
                .getAnnotations()
                .getOrDefault(Workload.TEMPLATE_ANNOTATION, "");
    }

    /** Whether the pod is of the set's template. */
    public static boolean runs(Pod pod, StatefulSet set) {
        return template(set).equals(pod.getMetadata().getAnnotations().get(Workload.TEMPLATE_ANNOTATION));
    }

    public static boolean isReady(Pod pod) {
        return !pod.isMarkedForDeletion() && isServing(pod);
    }

    /** A pod that is being deleted serves on until its node has stopped in order. */
    public static boolean isServing(Pod pod) {
        return condition(pod, "Ready")
                .filter(condition -> "True".equals(condition.getStatus()))
                .isPresent();
    }

    public static Optional<PodCondition> condition(Pod pod, String type) {
        return Stream.ofNullable(pod.getStatus())
                .flatMap(status -> status.getConditions().stream())
                .filter(condition -> type.equals(condition.getType()))
                .findFirst();
    }

    /** The admin API of a pod that is serving. */
    public static Optional<AdminClient> admin(@Nullable Pod pod, @Nullable Secret token) {
        return pod != null && isServing(pod) ? reach(pod, token) : Optional.empty();
    }

    /** The same of any pod that runs, for what a replica answers by itself. */
    public static Optional<AdminClient> reach(Pod pod, @Nullable Secret token) {
        if (token == null
                || pod.getStatus() == null
                || pod.getStatus().getPodIP() == null
                || !"Running".equals(pod.getStatus().getPhase())) {
            return Optional.empty();
        }
        String address = Addresses.format(pod.getStatus().getPodIP(), Names.ADMIN_PORT);
        String text = Mounts.text(token, Names.TOKEN_KEY);
        return Optional.of(new AdminClient(
                speaksTls(pod) ? new TlsTransport(address, text) : TlsTransport.ifOffered(address, text),
                ADMIN_TIMEOUT));
    }

    public static boolean speaksTls(Pod pod) {
        return "true".equals(pod.getMetadata().getAnnotations().get(Workload.TLS_ANNOTATION));
    }

    /** The admin API of another resource's node, if that is ready. Any replica passes a request on to its leader. */
    public static Optional<AdminClient> admin(KubernetesClient client, Node node) {
        return ready(client, node)
                .flatMap(pod -> admin(
                        pod,
                        client.secrets()
                                .inNamespace(node.namespace())
                                .withName(node.objectName())
                                .get()));
    }

    public static Optional<Pod> ready(KubernetesClient client, Node node) {
        return find(client, node).stream().filter(NodePod::isReady).findFirst();
    }

    /** The pods of one constituent. */
    public static List<Pod> find(KubernetesClient client, Node node) {
        return client.pods().inNamespace(node.namespace()).withLabels(node.selector()).list().getItems().stream()
                .filter(pod -> node.placeOf(pod).constituent() == node.constituent())
                .toList();
    }

    /** Makes the token once. If someone deletes it, the pods restart to learn the new one. */
    public static Secret ensureToken(OwnedObjects objects) {
        return ensureSecret(objects, objects.node().objectName(), Names.TOKEN_KEY, _ -> true);
    }

    /** The same for what replicas know each other by. */
    public static void ensureReplicaSecret(OwnedObjects objects) {
        ensureSecret(
                objects,
                objects.node().replicaSecretName(),
                Mounts.REPLICA_SECRET_KEY,
                pod -> Workload.isReplica(pod.getSpec()));
    }

    private static Secret ensureSecret(OwnedObjects objects, String name, String key, Predicate<Pod> uses) {
        return objects.find(Secret.class, name).orElseGet(() -> {
            Secret secret = objects.create(Mounts.secret(objects.node().metadata(name), key, Tokens.random()));
            objects.allCached(Pod.class).filter(uses).forEach(objects::delete);
            return secret;
        });
    }
}
