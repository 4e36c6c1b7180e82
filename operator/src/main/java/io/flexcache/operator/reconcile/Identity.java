package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.Secret;
import io.flexcache.admin.api.IdentityStatus;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.desired.Attachment;
import io.flexcache.operator.desired.IdentitySecret;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.Finding;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A node's keytab, certificates and sources of users: their Secrets, and a condition for each that the spec asks for. */
final class Identity {
    private static final String MISSING = "SecretMissing";

    private Identity() {}

    /** A pod that is running is left alone while a Secret is wrong, since the next could not start. */
    static List<Attachment> attachments(Pass pass, NodeSpec spec) {
        List<IdentitySecret> secrets = IdentitySecret.of(spec);
        secrets.forEach(secret -> check(pass, secret));
        return secrets.stream().map(IdentitySecret::attachment).toList();
    }

    private static void check(Pass pass, IdentitySecret wanted) {
        Secret secret = pass.objects.at(Secret.class, wanted.name()).get();
        String named = "The Secret \"%s\" of spec.%s".formatted(wanted.name(), wanted.field());
        if (secret == null) {
            throw new Obstacle(MISSING, named + " does not exist in this namespace.");
        }
        for (String key : wanted.flags().keySet()) {
            if (!secret.getData().containsKey(key)) {
                throw new Obstacle(
                        MISSING,
                        "%s has no key \"%s\"; it has %s."
                                .formatted(named, key, secret.getData().keySet()));
            }
        }
    }

    /** {@code admin} is null when the node does not answer, or is about to restart. */
    static void report(Pass pass, NodeSpec spec, @Nullable AdminClient admin) {
        Set<String> asked = new TreeSet<>(
                IdentitySecret.of(spec).stream().map(IdentitySecret::part).toList());
        if (spec.identity().ldap() != null) {
            asked.addAll(List.of(IdentityStatus.DIRECTORY, IdentityStatus.USERS));
        }
        if (asked.isEmpty()) {
            return;
        }
        List<IdentityStatus.Part> parts = new ArrayList<>();
        if (admin != null) {
            var _ = pass.failureOf(() -> parts.addAll(admin.identity().status().parts()));
        }
        for (String name : asked) {
            pass.findings.add(parts.stream()
                    .filter(part -> part.name().equals(name))
                    .map(Identity::finding)
                    .findFirst()
                    .orElse(Finding.unknown(type(name))));
        }
    }

    private static Finding finding(IdentityStatus.Part part) {
        boolean starting = part.reason().equals("NotRead");
        return Finding.of(
                type(part.name()),
                part.ready(),
                part.reason(),
                part.message(),
                part.ready() || starting ? Finding.Tone.NEWS : Finding.Tone.WARNING);
    }

    private static String type(String part) {
        return part + "Ready";
    }
}
