package io.flexcache.operator.desired;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.flexcache.operator.resource.Node;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Map;

/** The ConfigMap and Secrets that a node's pod mounts. */
public final class Mounts {
    public static final String SETTINGS_KEY = "settings.json";
    public static final String SIZE_KEY = "size";

    private Mounts() {}

    /** A node reads this as it starts, so that it never serves with settings that have since changed. */
    public static ConfigMap settings(Node node, Map<String, String> data) {
        return new ConfigMapBuilder()
                .withMetadata(node.metadata(node.objectName()))
                .withData(data)
                .build();
    }

    public static Secret secret(ObjectMeta metadata, String key, String text) {
        return new SecretBuilder()
                .withMetadata(metadata)
                .withType("Opaque")
                .addToData(key, Base64.getEncoder().encodeToString(text.getBytes(StandardCharsets.UTF_8)))
                .build();
    }

    public static String text(Secret secret, String key) {
        return new String(Base64.getDecoder().decode(secret.getData().getOrDefault(key, "")), StandardCharsets.UTF_8);
    }
}
