package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

@ValidationRule(
        value =
                "[has(self.claimName), has(self.origin), has(self.backup)].filter(given, given).size() == 1 && has(self.origin) == has(self.snapshot)",
        message = "give either claimName, or origin and snapshot, or backup")
public record SourceSpec(
        @Size(min = 1, max = 253)
        @JsonPropertyDescription(
                "A claim in this namespace, which is mounted read-only. User 65532 must be able to read all of it.")
        @Nullable
        String claimName,

        @Size(min = 1, max = 45)
        @Pattern(Names.LABEL_PATTERN)
        @JsonPropertyDescription("A FlexCacheOrigin in this namespace, to clone.")
        @Nullable
        String origin,

        @Pattern("^[A-Za-z0-9][A-Za-z0-9_.-]{0,252}$")
        @JsonPropertyDescription("The snapshot of that origin.")
        @Nullable
        String snapshot,

        @JsonPropertyDescription("A backup in a bucket. An encrypted one needs storage.encryptionKeySecretName.")
        @Nullable
        BackupSource backup) {
    /** Without a backup. */
    public SourceSpec(@Nullable String claimName, @Nullable String origin, @Nullable String snapshot) {
        this(claimName, origin, snapshot, null);
    }
}
