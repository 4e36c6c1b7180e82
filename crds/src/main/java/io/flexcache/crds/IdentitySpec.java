package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import org.jspecify.annotations.Nullable;

public record IdentitySpec(
        @Pattern("^([A-Za-z0-9][A-Za-z0-9_.-]{0,252})?$")
        @JsonPropertyDescription(
                "What follows the @ in owners' names, as in the clients' idmapd.conf. With none, owners are numbers. Applies live.")
        @Nullable
        String domain,

        @Size(max = 253)
        @Pattern(Names.OBJECT_PATTERN)
        @JsonPropertyDescription(
                "A Secret whose key \"users.yaml\" lists users and groups. The origin follows changes to its content.")
        @Nullable
        String usersSecretName,

        @JsonPropertyDescription("A directory of users and groups, which the origin reads over TLS.") @Nullable
        LdapSpec ldap) {
    public static final IdentitySpec NONE = new IdentitySpec(null, null, null);
}
