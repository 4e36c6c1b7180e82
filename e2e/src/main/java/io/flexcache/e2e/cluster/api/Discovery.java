package io.flexcache.e2e.cluster.api;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.crds.Names;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The pages from which kubectl learns what the server has. */
final class Discovery {
    private Discovery() {}

    static ObjectNode page(List<ApiKind> kinds, String path) {
        ObjectNode page = Json.object().put("apiVersion", "v1");
        switch (path) {
            case "/version" -> page.put("major", "1").put("minor", "37").put("gitVersion", "v1.37.0");
            case "/api" -> page.put("kind", "APIVersions").putArray("versions").add("v1");
            case "/apis" -> {
                ArrayNode groups = page.put("kind", "APIGroupList").putArray("groups");
                kinds.stream()
                        .filter(kind -> !kind.group().isEmpty())
                        .collect(Collectors.toMap(ApiKind::group, kind -> kind, (first, _) -> first))
                        .forEach((name, kind) -> {
                            ObjectNode version = Json.object()
                                    .put("groupVersion", kind.apiVersion())
                                    .put("version", kind.version());
                            groups.addObject()
                                    .put("name", name)
                                    .<ObjectNode>set("preferredVersion", version)
                                    .putArray("versions")
                                    .add(version);
                        });
            }
            default -> {
                ArrayNode resources = page.put("kind", "APIResourceList").putArray("resources");
                kinds.stream().filter(kind -> kind.root().equals(path)).forEach(kind -> {
                    page.put("groupVersion", kind.apiVersion());
                    ObjectNode resource = resources
                            .addObject()
                            .put("name", kind.plural())
                            .put("kind", kind.kind())
                            .put("singularName", kind.kind().toLowerCase(Locale.ROOT))
                            .put("namespaced", kind.namespaced());
                    if (kind.group().equals(Names.GROUP)) {
                        resource.putArray("categories").add("flexcache");
                    }
                    kind.shortNames().forEach(resource.putArray("shortNames")::add);
                    List.of("get", "list", "watch", "create", "update", "patch", "delete")
                            .forEach(resource.putArray("verbs")::add);
                });
                if (resources.isEmpty()) {
                    throw ApiRefusal.notFound(path);
                }
            }
        }
        return page;
    }
}
