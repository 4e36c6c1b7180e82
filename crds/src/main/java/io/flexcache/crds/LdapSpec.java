package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ValidationRule(
        value = "has(self.bindDn) == has(self.passwordSecretName)",
        message = "bindDn and passwordSecretName go together")
public record LdapSpec(
        @Required
        @Size(min = 1, max = 8)
        @JsonPropertyDescription(
                "The servers, like ldaps://ldap.example.com, tried in order. One that begins ldap:// must have StartTLS. Applies live.")
        List<
                        @Size(max = 300)
                        @Pattern(
                                "^ldaps?://([A-Za-z0-9][A-Za-z0-9.-]{0,252}|\\[[0-9A-Fa-f:.]{2,45}\\])(:[0-9]{1,5})?/?$")
                        String>
                urls,

        @Required
        @Size(max = 1024)
        @Pattern("^([^=\\n]+=.+)?$")
        @JsonPropertyDescription(
                "The entry under which the users and groups are, like dc=example,dc=com. Applies live.")
        String base,

        @Default("Rfc2307") @JsonPropertyDescription("The kind of directory. Applies live.")
        Schema schema,

        @Size(max = 1024)
        @Pattern("^.*$")
        @JsonPropertyDescription("Whom the origin reads as. With none, it reads anonymously. Applies live.")
        @Nullable
        String bindDn,

        @Size(max = 253)
        @Pattern(Names.OBJECT_PATTERN)
        @JsonPropertyDescription("A Secret whose key \"password\" is that of bindDn.")
        @Nullable
        String passwordSecretName,

        @Size(max = 253)
        @Pattern(Names.OBJECT_PATTERN)
        @JsonPropertyDescription(
                "A Secret whose \"ca.crt\" has the authority of the servers' certificates. With none, Java's public ones are trusted.")
        @Nullable
        String caSecretName,

        @Size(max = 4096)
        @Pattern("^([(].+[)])?$")
        @JsonPropertyDescription("Which users count, like (department=film). With none, all do. Applies live.")
        @Nullable
        String filter,

        @Default("5m")
        @Size(max = 32)
        @Pattern(Names.DURATION_PATTERN)
        @JsonPropertyDescription("How often the origin reads the directory again, from 5s to 1d. Applies live.")
        String refresh) {
    public enum Schema {
        Rfc2307,
        ActiveDirectory
    }
}
