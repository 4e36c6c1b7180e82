package io.flexcache.crds;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ValidationRule(
        value = "!has(self.security) || self.security[0] == 'sys' || has(self.keytabSecretName)",
        message = "the claim mounts with the first of security, and Kerberos needs keytabSecretName")
@ValidationRule(
        value =
                "has(self.tlsSecretName) || !(has(self.tlsClientCaSecretName) || has(self.requireTls) && self.requireTls)",
        message = "requireTls and tlsClientCaSecretName need tlsSecretName")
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
        @JsonPropertyDescription(
                "The PersistentVolume's mount options, to which the operator adds sec= and xprtsec= as security and requireTls need. A change affects later mounts.")
        List<String> mountOptions,

        @Default("90s")
        @Size(max = 32)
        @Pattern(Names.DURATION_PATTERN)
        @JsonPropertyDescription(
                "How long an NFSv4 client may be silent before its locks can go to another, from 10s to 1h. Applies live.")
        String nfsLease,

        @Default("[\"sys\",\"krb5\",\"krb5i\",\"krb5p\"]")
        @Size(min = 1, max = 4)
        @JsonPropertyDescription(
                "The flavours that clients may use: sys, krb5, krb5i or krb5p. The claim mounts with the first. Applies live.")
        List<@Pattern("^(sys|krb5|krb5i|krb5p)$") String> security,

        @Size(max = 253)
        @Pattern(Names.OBJECT_PATTERN)
        @JsonPropertyDescription(
                "A Secret whose key \"keytab\" has the keys of nfs/HOST and, for SMB, cifs/HOST, which turn Kerberos on. The node follows changes to its content.")
        @Nullable
        String keytabSecretName,

        @Default("15m")
        @Size(max = 32)
        @Pattern(Names.DURATION_PATTERN)
        @JsonPropertyDescription(
                "How long a Kerberos client may go on before it must show a valid ticket again, from 2s to 1d. Applies live.")
        String kerberosContextLifetime,

        @Default("Kerberos")
        @JsonPropertyDescription("Which NFSv4 clients see owners as name@domain. The others see numbers. Applies live.")
        OwnerNames ownerNames,

        @Size(max = 253)
        @Pattern(Names.OBJECT_PATTERN)
        @JsonPropertyDescription(
                "A Secret with \"tls.crt\" and \"tls.key\", for clients that ask for TLS. The node follows changes to its content.")
        @Nullable
        String tlsSecretName,

        @Size(max = 253)
        @Pattern(Names.OBJECT_PATTERN)
        @JsonPropertyDescription(
                "A Secret whose \"ca.crt\" has the authorities of which a TLS client must show a certificate.")
        @Nullable
        String tlsClientCaSecretName,

        @Default("false") @JsonPropertyDescription("Serve the volume only to clients that use TLS. Applies live.")
        boolean requireTls,

        @Default("false")
        @JsonPropertyDescription(
                "Serve a portmapper, NFSv3 locks and rquota. The Service gains port 111, and UDP. A change restarts the pod.")
        boolean portmap) {
    private static final String DEFAULT_LEASE = "90s";
    private static final String DEFAULT_CONTEXT_LIFETIME = "15m";
    private static final List<String> ALL_FLAVORS = List.of("sys", "krb5", "krb5i", "krb5p");

    /** Definitions older than the operator give no defaults for the newer fields. */
    public ExportSpec {
        nfsLease = requireNonNullElse(nfsLease, DEFAULT_LEASE);
        security = requireNonNullElse(security, ALL_FLAVORS);
        kerberosContextLifetime = requireNonNullElse(kerberosContextLifetime, DEFAULT_CONTEXT_LIFETIME);
        ownerNames = requireNonNullElse(ownerNames, OwnerNames.Kerberos);
    }

    /** For AUTH_SYS, without TLS or a portmapper. */
    public ExportSpec(
            String junctionPath,
            Squash squash,
            boolean readOnly,
            List<String> allowedNetworks,
            List<String> mountOptions,
            String nfsLease) {
        this(
                junctionPath,
                squash,
                readOnly,
                allowedNetworks,
                mountOptions,
                nfsLease,
                ALL_FLAVORS,
                null,
                DEFAULT_CONTEXT_LIFETIME,
                OwnerNames.Kerberos,
                null,
                null,
                false,
                false);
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

    public enum OwnerNames {
        Kerberos,
        All
    }

    public enum Squash {
        None,
        Root,
        All
    }
}
