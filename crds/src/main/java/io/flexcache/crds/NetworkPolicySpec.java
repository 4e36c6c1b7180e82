package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;

@ValidationRule(
        value = "!has(self.enabled) || !self.enabled || size(self.clientNetworks) > 0",
        message = "clientNetworks must hold the addresses of the Kubernetes nodes, which make the mounts")
public record NetworkPolicySpec(
        @Default("false")
        @JsonPropertyDescription(
                "Whether to make one. It leaves the admin port open, for probes, metrics and the operator.")
        boolean enabled,

        @Default("[]")
        @Size(max = 64)
        @JsonPropertyDescription(
                "Networks that may reach NFS and SMB. The kubelet mounts from the host, so these must cover the Kubernetes nodes.")
        List<@Size(max = 49) @Pattern(Names.NETWORK_PATTERN) String> clientNetworks,

        @Default("[]")
        @Size(max = 64)
        @JsonPropertyDescription(
                "At an origin, networks that may reach the peering port, besides the caches of this cluster.")
        List<@Size(max = 49) @Pattern(Names.NETWORK_PATTERN) String> peerNetworks) {}
