package io.flexcache.operator.desired;

import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import io.flexcache.crds.BackupSource;
import io.flexcache.crds.BucketSpec;
import io.flexcache.crds.Names;
import io.flexcache.operator.resource.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Something more that a node's pod mounts, read-only, and the flags that tell the node of it.
 *
 * @param delaysStart whether the node copies it before it serves, which takes as long as it takes
 */
public record Attachment(Volume volume, List<String> arguments, boolean delaysStart) {
    static final String FOLDER = "/etc/flexcache/";
    private static final String SOURCE = "source";
    private static final String KEYS = "encryption";
    private static final String BUCKET = "bucket";
    private static final String MIRROR = "mirror";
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
                secret(SOURCE, origin.objectName(), null),
                List.of(
                        "--clone-from=" + adminAddress,
                        "--clone-snapshot=" + snapshot,
                        "--clone-token-file=" + FOLDER + SOURCE + "/" + Names.TOKEN_KEY),
                true);
    }

    /** It has nothing to mount, since the keys come with {@link #bucketKeys}. */
    public static Attachment sourceBackup(BackupSource backup, @Nullable BucketSpec bucket) {
        Optional<BucketSpec> own = Optional.ofNullable(bucket);
        List<String> arguments = new ArrayList<>();
        Optional.ofNullable(backup.url())
                .or(() -> own.map(BucketSpec::url))
                .ifPresent(url -> arguments.add("--restore-from=" + url));
        Optional.ofNullable(backup.endpoint())
                .or(() -> own.map(BucketSpec::endpoint))
                .ifPresent(endpoint -> arguments.add("--restore-endpoint=" + endpoint));
        own.map(BucketSpec::region).ifPresent(region -> arguments.add("--restore-region=" + region));
        Optional.ofNullable(backup.name()).ifPresent(name -> arguments.add("--restore-backup=" + name));
        if (backup.thin()) {
            arguments.add("--restore-thin");
        }
        if (backup.asClone()) {
            arguments.add("--restore-as-clone");
        }
        return new Attachment(
                new VolumeBuilder()
                        .withName(SOURCE)
                        .withNewEmptyDir()
                        .endEmptyDir()
                        .build(),
                arguments,
                true);
    }

    public static Attachment bucketKeys(String secret) {
        return new Attachment(secret(BUCKET, secret, null), List.of("--bucket-keys=" + FOLDER + BUCKET), false);
    }

    /** The Secret is optional, since a mirror that has enrolled has no more use for it. */
    public static Attachment mirrorOffer(String secret, @Nullable String address) {
        return new Attachment(
                secret(MIRROR, secret, true),
                Stream.concat(
                                Stream.of("--mirror-offer-file=" + FOLDER + MIRROR + "/" + Names.offerKey(0)),
                                Stream.ofNullable(address).map(given -> "--mirror-of=" + given))
                        .toList(),
                false);
    }

    private static Volume secret(String name, String secret, @Nullable Boolean optional) {
        return new VolumeBuilder()
                .withName(name)
                .withNewSecret()
                .withSecretName(secret)
                .withOptional(optional)
                .endSecret()
                .build();
    }

    public static Attachment encryptionKey(String secret) {
        return new Attachment(
                secret(KEYS, secret, null),
                List.of(
                        "--encryption-key-file=" + FOLDER + KEYS + "/key",
                        "--previous-encryption-key-file=" + FOLDER + KEYS + "/previous-key"),
                false);
    }

    static Attachment replicaSecret(Node node) {
        return new Attachment(
                secret(REPLICAS, node.replicaSecretName(), null),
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
