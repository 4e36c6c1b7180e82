package io.flexcache.operator.resource;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.flexcache.admin.api.Role;
import io.flexcache.crds.Names;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One pod's place in a resource, and the names of its objects. A resource has one or more constituents, each a node of
 * its own, and each of those is kept by one or more replicas. The first replica of the first constituent stands for the
 * resource too, and has no numbers in its names or labels.
 *
 * <p>They are tied to it by labels, never by owner references: the garbage collector would take the pod and Service away
 * under a foreground deletion, before the cache had drained.
 */
public record Node(Role role, String namespace, String name, String uid, int constituent, int replica) {
    public static final String ROLE_LABEL = Names.GROUP + "/role";
    public static final String NAMESPACE_LABEL = Names.GROUP + "/namespace";
    public static final String NAME_LABEL = Names.GROUP + "/name";

    private static final String CONSTITUENT_LABEL = Names.GROUP + "/constituent";
    private static final String REPLICA_LABEL = Names.GROUP + "/replica";

    /** The labels that tell a resource's pods and disks apart. */
    public static final List<String> PLACE_LABELS = List.of(CONSTITUENT_LABEL, REPLICA_LABEL);

    private static final Pattern PEER_NAME = Pattern.compile("([-a-z0-9]+)/([-a-z0-9]+)(?:/([0-9]{1,3}))?");
    private static final int MAX_SET_NAME = 52;
    private static final int SHORTENED_NAME = 29;

    public Node(Role role, String namespace, String name, String uid) {
        this(role, namespace, name, uid, 0, 0);
    }

    public Node withConstituent(int number) {
        return new Node(role, namespace, name, uid, number, 0);
    }

    public Node withReplica(int number) {
        return new Node(role, namespace, name, uid, constituent, number);
    }

    /** The place that one of the resource's objects is labelled with. */
    public Node placeOf(HasMetadata object) {
        return new Node(role, namespace, name, uid, number(object, CONSTITUENT_LABEL), number(object, REPLICA_LABEL));
    }

    private static int number(HasMetadata object, String label) {
        String text = object.getMetadata().getLabels().getOrDefault(label, "");
        return text.matches("[0-9]{1,3}") ? Integer.parseInt(text) : 0;
    }

    /** Of what the resource has one of: its Service, token, NetworkPolicy and disruption budget. */
    public String objectName() {
        return Names.node(name, role.toString());
    }

    /** Of the constituent's ConfigMap. */
    public String constituentName() {
        return withReplica(0).setName();
    }

    /** Each pod has a StatefulSet of its own, so that each has its own claim and place, and restarts in its turn. */
    public String setName() {
        String numbers = (constituent == 0 ? "" : "-" + constituent) + (replica == 0 ? "" : "-r" + replica);
        String whole = objectName() + numbers;
        return whole.length() <= MAX_SET_NAME
                ? whole
                : "%s-%08x-%s%s".formatted(name.substring(0, SHORTENED_NAME), name.hashCode(), role, numbers);
    }

    /** It is the replica's name too. */
    public String podName() {
        return setName() + "-0";
    }

    public String dataClaimName() {
        return setName() + "-data";
    }

    /** The Service at which the other replicas reach this one. */
    public String replicaServiceName() {
        return setName() + "-replica";
    }

    public String replicaSecretName() {
        return objectName() + "-replicas";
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
        return namespace + "/" + name + (constituent == 0 ? "" : "/" + constituent);
    }

    /** The cache in this cluster that has a {@link #peerName}, without its uid; empty for any other name. */
    public static Optional<Node> ofPeer(String peerName) {
        Matcher parts = PEER_NAME.matcher(peerName);
        return parts.matches()
                ? Optional.of(new Node(Role.CACHE, parts.group(1), parts.group(2), "")
                        .withConstituent(Integer.parseInt(requireNonNullElse(parts.group(3), "0"))))
                : Optional.empty();
    }

    /** Selects all of the resource's objects. */
    public Map<String, String> selector() {
        return new TreeMap<>(Map.of(ROLE_LABEL, role.toString(), NAMESPACE_LABEL, namespace, NAME_LABEL, name));
    }

    /** The same, with the numbers that are not 0. */
    public Map<String, String> placeSelector() {
        Map<String, String> labels = selector();
        if (constituent > 0) {
            labels.put(CONSTITUENT_LABEL, Integer.toString(constituent));
        }
        if (replica > 0) {
            labels.put(REPLICA_LABEL, Integer.toString(replica));
        }
        return labels;
    }

    public Map<String, String> labels() {
        Map<String, String> labels = placeSelector();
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

    /** The resource as a whole. */
    public Node whole() {
        return withConstituent(0);
    }

    public boolean owns(HasMetadata object) {
        return object.getMetadata()
                .getLabels()
                .entrySet()
                .containsAll(selector().entrySet());
    }
}
