package io.flexcache.cli.reach;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Quota;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.settings.QuotaRules;
import io.flexcache.admin.settings.Setting;
import io.flexcache.crds.FlexCacheOrigin;
import io.flexcache.crds.FlexCacheVolume;
import io.flexcache.crds.Names;
import io.flexcache.volume.UserError;
import java.net.HttpURLConnection;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The node of a FlexCacheOrigin or FlexCacheVolume. */
public final class ResourceTarget implements Target {
    private static final Map<String, Role> KINDS = Map.of(
            "origin",
            Role.ORIGIN,
            "fco",
            Role.ORIGIN,
            "flexcacheorigin",
            Role.ORIGIN,
            "volume",
            Role.CACHE,
            "fcv",
            Role.CACHE,
            "flexcachevolume",
            Role.CACHE);

    private final KubernetesClient client;
    private final HasMetadata resource;
    private final Role role;
    private final String name;

    private @Nullable String pod;
    private final boolean podIsGiven;

    private ResourceTarget(KubernetesClient client, HasMetadata resource, @Nullable String pod) {
        this.pod = pod;
        this.podIsGiven = pod != null;
        this.client = client;
        this.resource = resource;
        this.role = resource instanceof FlexCacheOrigin ? Role.ORIGIN : Role.CACHE;
        this.name = resource.getMetadata().getName();
    }

    /** Finds NAME, origin/NAME or volume/NAME. {@code wanted} is the only role that will do, if there is one. */
    public static ResourceTarget find(ClusterOptions cluster, String reference, @Nullable Role wanted) {
        int slash = reference.indexOf('/');
        String name = reference.substring(slash + 1);
        Role role = slash < 0 ? wanted : KINDS.get(reference.substring(0, slash).toLowerCase(Locale.ROOT));
        if ((slash >= 0 && role == null) || !name.matches("[a-z0-9-]+")) {
            throw new UserError(
                    "\"%s\" is not NAME, origin/NAME or volume/NAME; for a node on this host, give --data DIR"
                            .formatted(reference));
        }
        List<Role> roles = role == null ? List.of(Role.values()) : List.of(role);
        KubernetesClient client = cluster.connect();
        try {
            List<HasMetadata> found = roles.stream()
                    .<HasMetadata>map(
                            each -> client.resources(kind(each)).withName(name).get())
                    .filter(Objects::nonNull)
                    .toList();
            if (found.isEmpty()) {
                String kinds =
                        roles.stream().map(each -> kind(each).getSimpleName()).collect(Collectors.joining(" or "));
                throw new UserError(
                        "there is no %s \"%s\" in the namespace \"%s\"".formatted(kinds, name, client.getNamespace()));
            }
            if (found.size() > 1) {
                throw new UserError("both kinds have that name; say origin/%s or volume/%s".formatted(name, name));
            }
            if (cluster.pod != null) {
                Pods.of(found.getFirst()).require(cluster.pod);
            }
            return new ResourceTarget(client, found.getFirst(), cluster.pod);
        } catch (RuntimeException e) {
            client.close();
            throw e;
        }
    }

    public static List<String> names(ClusterOptions cluster) {
        try (KubernetesClient client = cluster.connect()) {
            return Stream.of(Role.values())
                    .flatMap(role -> client.resources(kind(role)).list().getItems().stream())
                    .map(resource -> resource.getMetadata().getName())
                    .toList();
        }
    }

    private static Class<? extends HasMetadata> kind(Role role) {
        return role == Role.ORIGIN ? FlexCacheOrigin.class : FlexCacheVolume.class;
    }

    @Override
    public AdminClient admin() {
        Secret secret =
                client.secrets().withName(Names.node(name, role.toString())).get();
        if (secret == null) {
            throw new UserError("the operator has not set up \"%s\" yet; see kubectl describe".formatted(name));
        }
        byte[] token = Base64.getDecoder().decode(secret.getData().getOrDefault(Names.TOKEN_KEY, ""));
        return new AdminClient(ProxyTransport.to(client, pod(), new String(token, StandardCharsets.UTF_8)));
    }

    @Override
    public Map<String, Target> constituents() {
        var each = new LinkedHashMap<String, Target>();
        if (!podIsGiven) {
            Pods.of(resource).constituents().forEach(its -> each.put(its, new ResourceTarget(client, resource, its)));
        }
        return each;
    }

    /** Changes the spec, since the operator would undo a change made at the node. */
    @Override
    public Map<String, String> set(Map<String, String> changes) {
        ObjectNode patch = JsonNodeFactory.instance.objectNode();
        ObjectNode spec = patch.putObject("spec");
        var made = new LinkedHashMap<String, String>();
        changes.forEach((key, text) -> {
            Setting setting = Setting.named(role, key);
            String value = setting.canonical(text);
            made.put(setting.key(), value);
            ObjectNode parent = spec;
            for (String field : setting.specPath().subList(0, setting.specPath().size() - 1)) {
                parent = parent.withObjectProperty(field);
            }
            parent.set(
                    setting.specPath().getLast(),
                    setting.type().toSpec(setting == Setting.SIZE ? quantity(text, value) : value));
        });
        client.resources(kind(role)).withName(name).patch(PatchContext.of(PatchType.JSON_MERGE), patch.toString());
        return made;
    }

    /** The resource takes M and larger units only, and the one spelling of a size like 100G is in Ki. */
    private static String quantity(String typed, String canonical) {
        String bare = typed.replaceAll("[\\sB]", "");
        return bare.matches(".*[MGTP]i?") ? bare : canonical;
    }

    @Override
    public @Nullable String advertisedAddress() {
        String address = resource instanceof FlexCacheOrigin origin && origin.getStatus() != null
                ? origin.getStatus().advertisedAddress()
                : null;
        return address == null || address.isEmpty() ? null : address;
    }

    @Override
    public String howToFetch(String folder) {
        return "The files are in the pod. Fetch them with: kubectl cp %s/%s:%s ./salvage"
                .formatted(client.getNamespace(), pod(), folder);
    }

    /** Edits the spec, which the node may not have caught up with. The resource's version makes a lost race a conflict. */
    @Override
    public Optional<List<Quota>> tryChangingQuotas(UnaryOperator<List<Quota>> edit) {
        if (role != Role.ORIGIN) {
            throw new UserError("this node has no quotas; run that command at the origin");
        }
        var handle = client.resources(FlexCacheOrigin.class).withName(name);
        FlexCacheOrigin origin = handle.require();
        List<Quota> edited =
                edit.apply(QuotaRules.parse(AdminJson.write(origin.getSpec().quotas())));
        String checked = Setting.QUOTAS.canonical(QuotaRules.toJson(edited).toString());
        ObjectNode patch = JsonNodeFactory.instance.objectNode();
        patch.putObject("metadata").put("resourceVersion", origin.getMetadata().getResourceVersion());
        patch.putObject("spec").set(Setting.QUOTAS.key(), QuotaRules.toJson(QuotaRules.parse(checked)));
        try {
            handle.patch(PatchContext.of(PatchType.JSON_MERGE), patch.toString());
            return Optional.of(edited);
        } catch (KubernetesClientException e) {
            if (e.getCode() != HttpURLConnection.HTTP_CONFLICT) {
                throw e;
            }
            return Optional.empty();
        }
    }

    private String pod() {
        if (pod == null) {
            pod = Pods.of(resource).choose(candidate -> ProxyTransport.isReady(client, candidate));
        }
        return pod;
    }

    @Override
    public void close() {
        client.close();
    }
}
