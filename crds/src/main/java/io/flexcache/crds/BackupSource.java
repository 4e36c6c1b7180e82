package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import org.jspecify.annotations.Nullable;

public record BackupSource(
        @Size(max = 900)
        @Pattern("^" + Names.BUCKET + "$")
        @JsonPropertyDescription(
                "Where the backup is. If not given, spec.bucket.url. The keys are always those of spec.bucket.")
        @Nullable
        String url,

        @Size(max = 280)
        @Pattern(Names.ENDPOINT_PATTERN)
        @JsonPropertyDescription("Its S3 service. If not given, spec.bucket.endpoint.")
        @Nullable
        String endpoint,

        @Pattern("^[0-9-]{1,64}$") @JsonPropertyDescription("The backup. The newest if not given.") @Nullable
        String name,

        @Default("false")
        @JsonPropertyDescription(
                "Whether the data stays in the bucket until it is read, so that the origin serves at once. That of a tiered volume always does.")
        boolean thin,

        @Default("false")
        @JsonPropertyDescription(
                "Whether this is to be another volume. If not, it is the same one, and its caches come back to it.")
        boolean asClone) {}
