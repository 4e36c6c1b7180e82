package io.flexcache.crds;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;

public record SmbSpec(
        @Default("false")
        @JsonPropertyDescription("Serve the share vol. The Service gains port 445. A change restarts the pod.")
        boolean enabled,

        @Default("Required")
        @JsonPropertyDescription("Whether clients must sign their messages, or may choose. Applies live.")
        Demand signing,

        @Default("Offered")
        @JsonPropertyDescription("Whether clients may choose to encrypt their messages, or must. Applies live.")
        Demand encryption,

        @Default("false")
        @JsonPropertyDescription(
                "Let clients in as nobody if they give no name, or one that the identity map lacks. Applies live.")
        boolean guest,

        @Default("10h")
        @Size(max = 32)
        @Pattern(Names.DURATION_PATTERN)
        @JsonPropertyDescription(
                "How long a session may go on before it must show a valid Kerberos ticket again, from 2s to 7d. Applies live.")
        String kerberosLifetime) {
    private static final String DEFAULT_LIFETIME = "10h";

    public static final SmbSpec NONE = new SmbSpec(false, Demand.Required, Demand.Offered, false, DEFAULT_LIFETIME);

    /** A spec that has not been through the API server has no defaults. */
    public SmbSpec {
        signing = requireNonNullElse(signing, Demand.Required);
        encryption = requireNonNullElse(encryption, Demand.Offered);
        kerberosLifetime = requireNonNullElse(kerberosLifetime, DEFAULT_LIFETIME);
    }

    public enum Demand {
        Required,
        Offered
    }
}
