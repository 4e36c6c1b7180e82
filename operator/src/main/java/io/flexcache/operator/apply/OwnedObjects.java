package io.flexcache.operator.apply;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.PersistentVolume;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.text.Typed;
import io.flexcache.crds.Names;
import io.flexcache.operator.desired.Fingerprint;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.javaoperatorsdk.operator.api.config.informer.InformerEventSourceConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.event.source.informer.InformerEventSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One resource's objects, for the length of one reconcile. It never changes or deletes an object that is not labelled as the node's. */
public final class OwnedObjects {
    /** The hash of what was last applied, then the keys of its annotations. It shows that a field was taken out, which {@link Drift} cannot see. */
    private static final String APPLIED_ANNOTATION = Names.GROUP + "/applied";

    private static final List<Class<? extends HasMetadata>> KINDS = List.of(
            StatefulSet.class,
            Pod.class,
            Service.class,
            ConfigMap.class,
            Secret.class,
            PersistentVolumeClaim.class,
            PersistentVolume.class,
            NetworkPolicy.class,
            PodDisruptionBudget.class);

    private final Node node;
    private final Context<?> context;

    public OwnedObjects(Node node, Context<?> context) {
        this.node = node;
        this.context = context;
    }

    /** Watches the labelled objects of one role; a change to one reconciles its resource. */
    public static <P extends HasMetadata> List<EventSource<?, P>> watches(
            Role role, Class<P> primary, EventSourceContext<P> context) {
        return KINDS.stream()
                .<EventSource<?, P>>map(kind -> watch(kind, role, primary, context))
                .toList();
    }

    private static <T extends HasMetadata, P extends HasMetadata> EventSource<T, P> watch(
            Class<T> kind, Role role, Class<P> primary, EventSourceContext<P> context) {
        var watch = InformerEventSourceConfiguration.from(kind, primary)
                .withLabelSelector(Node.ROLE_LABEL + "=" + role)
                .withSecondaryToPrimaryMapper(object -> {
                    Map<String, String> labels = object.getMetadata().getLabels();
                    return Set.of(
                            new ResourceID(labels.getOrDefault(Node.NAME_LABEL, ""), labels.get(Node.NAMESPACE_LABEL)));
                });
        if (isNamespaced(kind)) {
            watch.withNamespacesInheritedFromController();
        } else {
            watch.withWatchAllNamespaces().withFollowControllerNamespacesChanges(false);
        }
        return new InformerEventSource<>(watch.build(), context);
    }

    private static boolean isNamespaced(Class<?> kind) {
        return Namespaced.class.isAssignableFrom(kind);
    }

    public Node node() {
        return node;
    }

    public KubernetesClient client() {
        return context.getClient();
    }

    /** From the watch, which may be a moment behind. The caller must not change the object. */
    public <T extends HasMetadata> Optional<T> cached(Class<T> kind, String name) {
        return watchOf(kind)
                .get(new ResourceID(name, isNamespaced(kind) ? node.namespace() : null))
                .filter(node::owns);
    }

    public <T extends HasMetadata> Stream<T> allCached(Class<T> kind) {
        return context.getSecondaryResources(kind).stream().filter(node::owns);
    }

    /** From the watch or, failing that, the API server; so empty means that there is none. */
    public <T extends HasMetadata> Optional<T> find(Class<T> kind, String name) {
        return cached(kind, name).or(() -> {
            Optional<T> found = Optional.ofNullable(at(kind, name).get());
            if (found.isPresent() && !node.owns(found.get())) {
                throw new Obstacle(
                        "NameTaken",
                        "The %s \"%s\" exists and is not this resource's. Delete it, or give the resource another name."
                                .formatted(kind.getSimpleName(), name));
            }
            return found;
        });
    }

    public <T extends HasMetadata> T create(T wanted) {
        return client().resource(wanted).create();
    }

    /** Creates the object if there is none, and otherwise leaves it as it is. */
    public <T extends HasMetadata> T createOnce(Class<T> kind, String name, Supplier<T> wanted) {
        return find(kind, name).orElseGet(() -> create(wanted.get()));
    }

    /** Creates the object, or replaces its content if that differs. Others' labels, annotations and finalizers stay. */
    public <T extends HasMetadata> T ensure(Class<T> kind, T wanted) {
        return ensure(kind, wanted, _ -> {});
    }

    /** The same, where {@code assigned} fills in what the cluster once chose: written with the rest, but no part of the hash. */
    public <T extends HasMetadata> T ensure(Class<T> kind, T wanted, Consumer<T> assigned) {
        ObjectMeta metadata = wanted.getMetadata();
        String hash = Fingerprint.of(wanted);
        assigned.accept(wanted);
        String keys = String.join(",", metadata.getAnnotations().keySet());
        metadata.getAnnotations().put(APPLIED_ANNOTATION, keys.isEmpty() ? hash : hash + "," + keys);
        Optional<T> found = find(kind, metadata.getName());
        if (found.isEmpty()) {
            return create(wanted);
        }
        if (Drift.holds(AdminJson.MAPPER.valueToTree(wanted), AdminJson.MAPPER.valueToTree(found.get()))) {
            return found.get();
        }
        ObjectMeta actual = found.get().getMetadata();
        List<String> appliedBefore = Typed.list(actual.getAnnotations().getOrDefault(APPLIED_ANNOTATION, ""));
        wanted.setMetadata(new ObjectMetaBuilder(actual)
                .removeFromAnnotations(appliedBefore.stream().collect(Collectors.toMap(key -> key, _ -> "")))
                .addToAnnotations(metadata.getAnnotations())
                .addToLabels(metadata.getLabels())
                .build());
        return client().resource(wanted).update();
    }

    /** Sends a JSON merge patch, in which null takes a field out. */
    public <T extends HasMetadata> T patch(Class<T> kind, String name, ObjectNode patch) {
        return at(kind, name).patch(PatchContext.of(PatchType.JSON_MERGE), patch.toString());
    }

    public <T extends HasMetadata> void delete(T object) {
        if (!object.isMarkedForDeletion()) {
            client().resource(object).delete();
        }
    }

    /** Deletes the object if it is the node's, asking the API server, so that one made a moment ago is not missed. */
    public <T extends HasMetadata> void delete(Class<T> kind, String name) {
        Optional.ofNullable(at(kind, name).get()).filter(node::owns).ifPresent(this::delete);
    }

    /** Any object in the node's namespace, or any that has none. */
    public <T extends HasMetadata> Resource<T> at(Class<T> kind, String name) {
        var all = client().resources(kind);
        return isNamespaced(kind) ? all.inNamespace(node.namespace()).withName(name) : all.withName(name);
    }

    private <T extends HasMetadata> InformerEventSource<T, ?> watchOf(Class<T> kind) {
        return (InformerEventSource<T, ?>) context.eventSourceRetriever().getEventSourceFor(kind);
    }
}
