package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

@ValidationRule(
        value = "has(self.url) || has(self.secretName)",
        message = "give url, or for a thin clone at least secretName")
public record BucketSpec(
        @Size(max = 900)
        @Pattern("^(" + Names.BUCKET + ")?$")
        @JsonPropertyDescription(
                "Like s3://NAME/PREFIX. The bucket must exist, and each volume needs a prefix of its own. Applies live.")
        @Nullable
        String url,

        @Size(max = 280)
        @Pattern(Names.ENDPOINT_PATTERN)
        @JsonPropertyDescription(
                "The S3 service, like https://s3.example.com:9000. Amazon's if not given. Applies live.")
        @Nullable
        String endpoint,

        @Pattern(Names.REGION_PATTERN)
        @JsonPropertyDescription("The bucket's region, if its service needs to be told. Applies live.")
        @Nullable
        String region,

        @Size(min = 1, max = 253)
        @JsonPropertyDescription(
                "A Secret in this namespace with AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and perhaps AWS_SESSION_TOKEN and ca.crt. Without it the pod uses its machine's role. Naming another restarts the pod; new keys in it apply live.")
        @Nullable
        String secretName) {}
