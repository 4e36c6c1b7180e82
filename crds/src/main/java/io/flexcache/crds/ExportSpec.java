package io.flexcache.crds;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;

public record ExportSpec(
        @Default("/vol")
        @Size(max = 512)
        @Pattern("^(/[A-Za-z0-9_][A-Za-z0-9_.-]{0,62}){1,8}$")
        @ValidationRule(value = "self == oldSelf", message = "junctionPath cannot change, since mounts name it")
        @JsonPropertyDescription("The path that clients mount.")
        String junctionPath,

        @Default("None")
        @JsonPropertyDescription("Whose requests run as nobody: no one's, root's or everyone's. Applies live.")
        Squash squash,

        @Default("false") @JsonPropertyDescription("Refuse every change from this node's clients. Applies live.")
        boolean readOnly,

        @Default("[]")
        @Size(max = 64)
        @JsonPropertyDescription(
                "Networks, like 10.0.0.0/8, that may mount; all if empty. Mounts come from the addresses of Kubernetes nodes, not of pods. Applies live.")
        List<@Size(max = 49) @Pattern(Names.NETWORK_PATTERN) String> allowedNetworks,

        @Default("[\"vers=4.1\",\"hard\",\"proto=tcp\",\"port=2049\"]")
        @Size(max = 32)
        @JsonPropertyDescription("The PersistentVolume's mount options. A change affects later mounts.")
        List<String> mountOptions,

        @Default("90s")
        @Size(max = 32)
        @Pattern(Names.DURATION_PATTERN)
        @JsonPropertyDescription(
                "How long an NFSv4 client may be silent before its locks can go to another, from 10s to 1h. Applies live.")
        String nfsLease) {
    private static final String DEFAULT_LEASE = "90s";

    /** Definitions older than the operator give no defaults for the newer fields. */
    public ExportSpec {
        nfsLease = requireNonNullElse(nfsLease, DEFAULT_LEASE);
    }

    /** With the default lease. */
    public ExportSpec(
            String junctionPath,
            Squash squash,
            boolean readOnly,
            List<String> allowedNetworks,
            List<String> mountOptions) {
        this(junctionPath, squash, readOnly, allowedNetworks, mountOptions, DEFAULT_LEASE);
    }

    public enum Squash {
        None,
        Root,
        All
    }
}
