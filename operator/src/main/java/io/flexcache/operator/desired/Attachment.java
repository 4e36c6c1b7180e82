package io.flexcache.operator.desired;

import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import io.flexcache.crds.Names;
import io.flexcache.operator.resource.Node;
import java.util.List;

/**
 * Something more that a node's pod mounts, read-only, and the flags that tell the node of it.
 *
 * @param delaysStart whether the node copies it before it serves, which takes as long as it takes
 */
public record Attachment(Volume volume, List<String> arguments, boolean delaysStart) {
    static final String FOLDER = "/etc/flexcache/";
    private static final String SOURCE = "source";
    private static final String KEYS = "encryption";
    static final String REPLICAS = "replicas";

    public static Attachment sourceClaim(String claim) {
        return new Attachment(
                new VolumeBuilder()
                        .withName(SOURCE)
                        .withNewPersistentVolumeClaim(claim, true)
                        .build(),
                List.of("--fill-from=" + FOLDER + SOURCE),
                true);
    }

    public static Attachment sourceSnapshot(Node origin, String adminAddress, String snapshot) {
        return new Attachment(
                new VolumeBuilder()
                        .withName(SOURCE)
                        .withNewSecret()
                        .withSecretName(origin.objectName())
                        .endSecret()
                        .build(),
                List.of(
                        "--clone-from=" + adminAddress,
                        "--clone-snapshot=" + snapshot,
                        "--clone-token-file=" + FOLDER + SOURCE + "/" + Names.TOKEN_KEY),
                true);
    }

    public static Attachment encryptionKey(String secret) {
        return new Attachment(
                new VolumeBuilder()
                        .withName(KEYS)
                        .withNewSecret()
                        .withSecretName(secret)
                        .endSecret()
                        .build(),
                List.of(
                        "--encryption-key-file=" + FOLDER + KEYS + "/key",
                        "--previous-encryption-key-file=" + FOLDER + KEYS + "/previous-key"),
                false);
    }

    static Attachment replicaSecret(Node node) {
        return new Attachment(
                new VolumeBuilder()
                        .withName(REPLICAS)
                        .withNewSecret()
                        .withSecretName(node.replicaSecretName())
                        .endSecret()
                        .build(),
                List.of("--replica-secret-file=" + FOLDER + REPLICAS + "/" + Mounts.REPLICA_SECRET_KEY),
                false);
    }

    VolumeMount mount() {
        return new VolumeMountBuilder()
                .withName(volume.getName())
                .withMountPath(FOLDER + volume.getName())
                .withReadOnly(true)
                .build();
    }
}
