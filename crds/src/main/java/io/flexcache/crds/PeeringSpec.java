package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

public record PeeringSpec(
        @Default("[]")
        @Size(max = 256)
        @JsonPropertyDescription(
                "Other namespaces whose FlexCacheVolumes may name this origin; \"*\" allows all. Taking one out removes its caches for good.")
        List<String> allowedNamespaces,

        @Size(max = 260)
        @Pattern(Names.ADDRESS_PATTERN)
        @JsonPropertyDescription(
                "HOST:PORT at which other clusters reach the peering Service. If not given, its load balancer's address.")
        @Nullable
        String advertisedAddress,

        @Default("[]")
        @Size(max = 256)
        @JsonPropertyDescription(
                "One offer for each cache in another cluster. Each is written to the Secret ORIGIN-offer-NAME. Taking one out removes its cache for good.")
        List<Offer> offers,

        @Default("{}") @JsonPropertyDescription("The Service for peering, which carries only mutual TLS.")
        ServiceSpec service) {

    public record Offer(
            @Required
            @Size(min = 1, max = 40)
            @Pattern(Names.LABEL_PATTERN)
            @JsonPropertyDescription("A name for the far cache.")
            String name,

            @Default("48") @Min(1) @Max(168) @JsonPropertyDescription("For how many hours the offer can be used.")
            int lifetimeHours) {}

    public boolean allows(String ownNamespace, String namespace) {
        return namespace.equals(ownNamespace)
                || allowedNamespaces.contains(namespace)
                || allowedNamespaces.contains("*");
    }
}
