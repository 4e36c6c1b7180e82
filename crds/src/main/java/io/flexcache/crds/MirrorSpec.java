package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

@ValidationRule(
        value = "has(self.origin) != has(self.offerSecretName)",
        message = "give exactly one of origin and offerSecretName")
@ValidationRule(value = "has(self.origin) || !has(self.__namespace__)", message = "namespace goes only with origin")
public record MirrorSpec(
        @Size(min = 1, max = 45)
        @Pattern(Names.LABEL_PATTERN)
        @JsonPropertyDescription("The FlexCacheOrigin in this cluster to follow.")
        @Nullable
        String origin,

        @Size(min = 1, max = 63)
        @Pattern(Names.LABEL_PATTERN)
        @JsonPropertyDescription("Its namespace, if not this one. It must allow ours in peering.allowedNamespaces.")
        @Nullable
        String namespace,

        @Size(min = 1, max = 253)
        @JsonPropertyDescription(
                "For an origin elsewhere: a Secret in this namespace whose key \"offer\" holds an offer for a mirror.")
        @Nullable
        String offerSecretName,

        @Size(max = 260)
        @Pattern(Names.ADDRESS_PATTERN)
        @JsonPropertyDescription("HOST:PORT to dial in place of the offer's address. A change restarts the pod.")
        @Nullable
        String address,

        @Default("Never")
        @JsonPropertyDescription(
                "Planned has the followed origin hand over, and loses nothing. Forced goes on without it, and loses what the mirror lacks. Neither can be taken back.")
        Promotion promote) {
    public enum Promotion {
        Never,
        Planned,
        Forced
    }
}
