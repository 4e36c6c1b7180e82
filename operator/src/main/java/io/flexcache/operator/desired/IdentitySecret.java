package io.flexcache.operator.desired;

import io.fabric8.kubernetes.api.model.SecretVolumeSourceBuilder;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.flexcache.admin.api.IdentityStatus;
import io.flexcache.crds.ExportSpec;
import io.flexcache.crds.LdapSpec;
import io.flexcache.crds.NodeSpec;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Secret that tells a node who is asking, as a spec names it.
 *
 * @param flags for each key that it must have, the flag that takes its file
 * @param part the name in {@link IdentityStatus} of what uses it
 */
public record IdentitySecret(String field, String name, String volume, Map<String, String> flags, String part) {
    public static List<IdentitySecret> of(NodeSpec spec) {
        ExportSpec export = spec.export();
        Optional<LdapSpec> ldap = Optional.ofNullable(spec.identity().ldap());
        return Stream.of(
                        named(
                                "export.keytabSecretName",
                                export.keytabSecretName(),
                                "keytab",
                                Map.of("keytab", "--keytab"),
                                IdentityStatus.KERBEROS),
                        named(
                                "export.tlsSecretName",
                                export.tlsSecretName(),
                                "nfs-tls",
                                Map.of("tls.crt", "--nfs-tls-cert-file", "tls.key", "--nfs-tls-key-file"),
                                IdentityStatus.NFS_TLS),
                        named(
                                "export.tlsClientCaSecretName",
                                export.tlsClientCaSecretName(),
                                "nfs-tls-ca",
                                Map.of("ca.crt", "--nfs-tls-client-ca-file"),
                                IdentityStatus.NFS_TLS),
                        named(
                                "identity.usersSecretName",
                                spec.identity().usersSecretName(),
                                "users",
                                Map.of("users.yaml", "--users-file"),
                                IdentityStatus.USERS),
                        named(
                                "identity.ldap.passwordSecretName",
                                ldap.map(LdapSpec::passwordSecretName).orElse(null),
                                "ldap-password",
                                Map.of("password", "--ldap-password-file"),
                                IdentityStatus.DIRECTORY),
                        named(
                                "identity.ldap.caSecretName",
                                ldap.map(LdapSpec::caSecretName).orElse(null),
                                "ldap-ca",
                                Map.of("ca.crt", "--ldap-ca-file"),
                                IdentityStatus.DIRECTORY))
                .flatMap(Optional::stream)
                .toList();
    }

    /** The keys are in order, so that the pod's template is the same each time. */
    private static Optional<IdentitySecret> named(
            String field, @Nullable String name, String volume, Map<String, String> flags, String part) {
        return Optional.ofNullable(name)
                .map(secret -> new IdentitySecret(field, secret, volume, new TreeMap<>(flags), part));
    }

    /** Only its keys are mounted, so an authority's Secret does not bring its private key along. */
    public Attachment attachment() {
        var source = new SecretVolumeSourceBuilder().withSecretName(name);
        flags.keySet().forEach(key -> source.addNewItem(key, null, key));
        return new Attachment(
                new VolumeBuilder().withName(volume).withSecret(source.build()).build(),
                flags.entrySet().stream()
                        .map(each -> "%s=%s%s/%s".formatted(each.getValue(), Attachment.FOLDER, volume, each.getKey()))
                        .toList(),
                false);
    }
}
