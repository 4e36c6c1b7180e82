package io.flexcache.operator.resource;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.flexcache.admin.api.Role;
import io.flexcache.crds.Names;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The node of one resource, and the names of its objects.
 *
 * <p>They are tied to it by labels, never by owner references: the garbage collector would take the pod and Service away
 * under a foreground deletion, before the cache had drained.
 */
public record Node(Role role, String namespace, String name, String uid) {
    public static final String ROLE_LABEL = Names.GROUP + "/role";
    public static final String NAMESPACE_LABEL = Names.GROUP + "/namespace";
    public static final String NAME_LABEL = Names.GROUP + "/name";

    private static final Pattern PEER_NAME = Pattern.compile("([-a-z0-9]+)/([-a-z0-9]+)");

    public String objectName() {
        return Names.node(name, role.toString());
    }

    public String podName() {
        return Names.pod(name, role.toString());
    }

    public String dataClaimName() {
        return objectName() + "-data";
    }

    public String peeringServiceName() {
        return name + "-peering";
    }

    public String peeringAddress() {
        return "%s.%s.svc:%d".formatted(peeringServiceName(), namespace, Names.PEERING_PORT);
    }

    /** The PersistentVolume through which applications mount. */
    public String exportVolumeName() {
        return "flexcache-" + uid;
    }

    /** What an origin in the same cluster calls this cache. */
    public String peerName() {
        return namespace + "/" + name;
    }

    /** The cache in this cluster that has a {@link #peerName}, without its uid; empty for any other name. */
    public static Optional<Node> ofPeer(String peerName) {
        Matcher parts = PEER_NAME.matcher(peerName);
        return parts.matches()
                ? Optional.of(new Node(Role.CACHE, parts.group(1), parts.group(2), ""))
                : Optional.empty();
    }

    public Map<String, String> selector() {
        return new TreeMap<>(Map.of(ROLE_LABEL, role.toString(), NAMESPACE_LABEL, namespace, NAME_LABEL, name));
    }

    public Map<String, String> labels() {
        Map<String, String> labels = selector();
        labels.put("app.kubernetes.io/name", "flexcache");
        labels.put("app.kubernetes.io/component", role.toString());
        labels.put("app.kubernetes.io/managed-by", "flexcache-operator");
        return labels;
    }

    public ObjectMeta metadata(String objectName) {
        return metadata(objectName, Map.of());
    }

    public ObjectMeta metadata(String objectName, Map<String, String> annotations) {
        return new ObjectMetaBuilder()
                .withNamespace(namespace)
                .withName(objectName)
                .withLabels(labels())
                .withAnnotations(new TreeMap<>(annotations))
                .build();
    }

    public boolean owns(HasMetadata object) {
        return object.getMetadata()
                .getLabels()
                .entrySet()
                .containsAll(selector().entrySet());
    }
}
