package io.flexcache.crds;

import static java.util.Objects.requireNonNullElse;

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
        ServiceSpec service,

        @Default("10s")
        @Size(max = 32)
        @Pattern(Names.DURATION_PATTERN)
        @JsonPropertyDescription(
                "How long a cut-off cache goes on serving its copies, and so how long writers wait for it, from 8s to 10m. Applies live.")
        String lease) {
    private static final String DEFAULT_LEASE = "10s";

    /** Definitions older than the operator give no defaults for the newer fields. */
    public PeeringSpec {
        lease = requireNonNullElse(lease, DEFAULT_LEASE);
    }

    /** With the default lease. */
    public PeeringSpec(
            List<String> allowedNamespaces,
            @Nullable String advertisedAddress,
            List<Offer> offers,
            ServiceSpec service) {
        this(allowedNamespaces, advertisedAddress, offers, service, DEFAULT_LEASE);
    }

    public record Offer(
            @Required
            @Size(min = 1, max = 40)
            @Pattern(Names.LABEL_PATTERN)
            @JsonPropertyDescription("A name for the far cache.")
            String name,

            @Default("48") @Min(1) @Max(168) @JsonPropertyDescription("For how many hours the offer can be used.")
            int lifetimeHours,

            @Default("1")
            @Min(1)
            @Max(Names.MAX_CONSTITUENTS)
            @JsonPropertyDescription(
                    "The far cache's spec.constituents. The Secret holds an offer for each. Lowering it removes the others for good.")
            int constituents,

            @Default("false")
            @JsonPropertyDescription(
                    "Whether the offer is for a mirror, which is given all of the volume and its keys.")
            boolean mirror) {
        /** Definitions older than the operator give no defaults for the newer fields. */
        public Offer {
            constituents = mirror ? 1 : Math.max(1, constituents);
        }

        /** For a cache of one constituent. */
        public Offer(String name, int lifetimeHours) {
            this(name, lifetimeHours, 1, false);
        }
    }

    public boolean allows(String ownNamespace, String namespace) {
        return namespace.equals(ownNamespace)
                || allowedNamespaces.contains(namespace)
                || allowedNamespaces.contains("*");
    }
}
