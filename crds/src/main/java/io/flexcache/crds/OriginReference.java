package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

@ValidationRule(
        value = "has(self.name) != has(self.offerSecretName)",
        message = "give exactly one of name and offerSecretName")
@ValidationRule(value = "has(self.name) || !has(self.__namespace__)", message = "namespace goes only with name")
@ValidationRule(
        value =
                "has(self.name) == has(oldSelf.name) && (!has(self.name) || self.name == oldSelf.name)"
                        + " && has(self.__namespace__) == has(oldSelf.__namespace__) && (!has(self.__namespace__) || self.__namespace__ == oldSelf.__namespace__)"
                        + " && has(self.offerSecretName) == has(oldSelf.offerSecretName) && (!has(self.offerSecretName) || self.offerSecretName == oldSelf.offerSecretName)",
        message = "a cache's origin cannot change, though its address can")
public record OriginReference(
        @Size(min = 1, max = 45)
        @Pattern(Names.LABEL_PATTERN)
        @JsonPropertyDescription("A FlexCacheOrigin in this cluster.")
        @Nullable
        String name,

        @Size(min = 1, max = 63)
        @Pattern(Names.LABEL_PATTERN)
        @JsonPropertyDescription(
                "Its namespace, if not this one. The origin must allow ours in peering.allowedNamespaces.")
        @Nullable
        String namespace,

        @Size(min = 1, max = 253)
        @JsonPropertyDescription(
                "For an origin elsewhere: a Secret in this namespace whose key \"offer\" holds an offer, and \"offer-1\" and so on those of further constituents. It is needed only until the cache has enrolled.")
        @Nullable
        String offerSecretName,

        @Size(max = 260)
        @Pattern(Names.ADDRESS_PATTERN)
        @JsonPropertyDescription("HOST:PORT to dial in place of the offer's address. A change restarts the pod.")
        @Nullable
        String address) {}
