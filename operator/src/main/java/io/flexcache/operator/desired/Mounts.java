package io.flexcache.operator.desired;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.flexcache.crds.Names;
import io.flexcache.operator.resource.Node;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The ConfigMap and Secrets that a node's pod mounts. */
public final class Mounts {
    public static final String SETTINGS_KEY = "settings.json";
    public static final String SIZE_KEY = "size";
    public static final String REPLICAS_KEY = "replicas";
    public static final String REPLICA_SECRET_KEY = "secret";

    private Mounts() {}

    /** A node reads this as it starts, so that it never serves with settings that have since changed. */
    public static ConfigMap settings(Node node, Map<String, String> data) {
        return new ConfigMapBuilder()
                .withMetadata(node.metadata(node.constituentName()))
                .withData(data)
                .build();
    }

    /** Where the replicas find each other. The first founds a volume that is new. */
    public static String addressBook(List<Node> replicas) {
        return replicas.stream()
                .map(each -> "%s=%s.%s.svc:%d\n"
                        .formatted(each.podName(), each.replicaServiceName(), each.namespace(), Names.REPLICA_PORT))
                .collect(Collectors.joining());
    }

    public static Secret secret(ObjectMeta metadata, String key, String text) {
        return secret(metadata, Map.of(key, text));
    }

    public static Secret secret(ObjectMeta metadata, Map<String, String> texts) {
        var secret = new SecretBuilder().withMetadata(metadata).withType("Opaque");
        texts.forEach((key, text) ->
                secret.addToData(key, Base64.getEncoder().encodeToString(text.getBytes(StandardCharsets.UTF_8))));
        return secret.build();
    }

    public static String text(Secret secret, String key) {
        return new String(Base64.getDecoder().decode(secret.getData().getOrDefault(key, "")), StandardCharsets.UTF_8);
    }
}
