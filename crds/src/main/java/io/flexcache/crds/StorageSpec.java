package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

@ValidationRule(
        value =
                "has(self.volumeName) == has(oldSelf.volumeName) && (!has(self.volumeName) || self.volumeName == oldSelf.volumeName)",
        message = "volumeName cannot change")
@ValidationRule(
        value = "has(self.encryptionKeySecretName) == has(oldSelf.encryptionKeySecretName)",
        message = "encryption cannot be turned on or off; clone the origin, or replace the cache")
public record StorageSpec(
        @Required
        @Size(max = 20)
        @Pattern(Names.QUANTITY_PATTERN)
        @ValidationRule(
                value = "quantity(self).compareTo(quantity('64Mi')) >= 0",
                message = "the size must be at least 64Mi")
        @ValidationRule(
                value = "quantity(self).compareTo(quantity(oldSelf)) >= 0",
                message = "storage can grow, but not shrink")
        @JsonPropertyDescription(
                "Such as 100Gi. It can grow while clients work, if the storage class allows expansion.")
        String size,

        @Size(max = 253)
        @JsonPropertyDescription(
                "The class of the node's own claim. The cluster's default class if not given. Naming another moves the data there.")
        @Nullable
        String storageClassName,

        @Size(min = 1, max = 253)
        @JsonPropertyDescription("A PersistentVolume to adopt, such as one retained from a resource of another name.")
        @Nullable
        String volumeName,

        @Default("false")
        @JsonPropertyDescription("Whether the node compresses the data that it stores from now on. Applies live.")
        boolean compression,

        @Size(min = 1, max = 253)
        @JsonPropertyDescription(
                "A Secret in this namespace whose entry \"key\" encrypts the node's disk; \"previous-key\" is the one that it replaces. Without the key the data is lost. A change restarts the pod.")
        @Nullable
        String encryptionKeySecretName,

        @Default("false")
        @JsonPropertyDescription(
                "Whether the node stores equal blocks once from now on. A cache does so for clean data. Applies live.")
        boolean deduplication) {
    /** Without deduplication. */
    public StorageSpec(
            String size,
            @Nullable String storageClassName,
            @Nullable String volumeName,
            boolean compression,
            @Nullable String encryptionKeySecretName) {
        this(size, storageClassName, volumeName, compression, encryptionKeySecretName, false);
    }

    /** Neither compressed nor encrypted. */
    public StorageSpec(String size, @Nullable String storageClassName, @Nullable String volumeName) {
        this(size, storageClassName, volumeName, false, null);
    }
}
