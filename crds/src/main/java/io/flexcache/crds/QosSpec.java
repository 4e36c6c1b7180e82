package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

public record QosSpec(
        @Default("0")
        @Min(0)
        @Max(999_999_999)
        @JsonPropertyDescription("NFS and SMB requests per second, of all clients together; 0 is no limit.")
        long maxOperationsPerSecond,

        @Size(max = 24)
        @Pattern(Names.SIZE_PATTERN)
        @ValidationRule(value = Names.RATE_RULE, message = Names.RATE_MESSAGE)
        @JsonPropertyDescription("Bytes read and written per second, such as 200Mi; no limit if not given.")
        @Nullable
        String maxBytesPerSecond) {
    public static final QosSpec NONE = new QosSpec(0, null);
}
