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
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's StatefulSet and pod, and the way to its admin API. */
public final class NodePod {
    private static final Duration ADMIN_TIMEOUT = Duration.ofSeconds(5);

    private NodePod() {}

    /** Gives the mark of the pod template. */
    public static @Nullable String ensure(OwnedObjects objects, Workload workload) {
        StatefulSet set = objects.ensure(StatefulSet.class, workload.statefulSet());
        // A StatefulSet never replaces a pod that is not ready, even once the image or limit that broke it is
        // corrected.
        boolean rolling = set.getStatus() != null
                && set.getMetadata().getGeneration().equals(set.getStatus().getObservedGeneration());
        String template =
                set.getSpec().getTemplate().getMetadata().getAnnotations().get(Workload.TEMPLATE_ANNOTATION);
        objects.cached(Pod.class, objects.node().podName())
                .filter(pod -> rolling && !isReady(pod))
                .filter(pod -> !Objects.equals(
                        template, pod.getMetadata().getAnnotations().get(Workload.TEMPLATE_ANNOTATION)))
                .ifPresent(objects::delete);
        return template;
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
        if (pod == null || token == null || !isServing(pod)) {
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

    /** The admin API of another resource's node, if that is ready. */
    public static Optional<AdminClient> admin(KubernetesClient client, Node node) {
        return find(client, node)
                .filter(NodePod::isReady)
                .flatMap(pod -> admin(
                        pod,
                        client.secrets()
                                .inNamespace(node.namespace())
                                .withName(node.objectName())
                                .get()));
    }

    public static Optional<Pod> find(KubernetesClient client, Node node) {
        return Optional.ofNullable(client.pods()
                .inNamespace(node.namespace())
                .withName(node.podName())
                .get());
    }

    /** Makes the token once. If someone deletes it, the pod restarts to learn the new one. */
    public static Secret ensureToken(OwnedObjects objects) {
        Node node = objects.node();
        return objects.find(Secret.class, node.objectName()).orElseGet(() -> {
            Secret token =
                    objects.create(Mounts.secret(node.metadata(node.objectName()), Names.TOKEN_KEY, Tokens.random()));
            objects.cached(Pod.class, node.podName()).ifPresent(objects::delete);
            return token;
        });
    }
}
