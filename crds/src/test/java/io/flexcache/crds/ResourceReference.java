package io.flexcache.crds;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Renders CRDs as the tables of docs/resources.md. */
final class ResourceReference {
    /** These have the types of Kubernetes, whose own reference describes their insides. */
    private static final Set<String> BORROWED =
            Set.of("spec.pod.affinity", "spec.pod.resources", "spec.pod.tolerations", "spec.pod.imagePullSecrets");

    record Field(JsonNode schema, boolean required) {}

    private ResourceReference() {}

    static String of(List<JsonNode> crds) {
        var page = new StringBuilder("""
                # Resources

                Group `flexcache.io`, version `v1alpha1`, namespaced; Kubernetes 1.29 or later. `make generate` writes this page
                from the CRDs. [Operations](operations.md) explains the conditions and their reasons.
                """);
        for (JsonNode crd : crds) {
            JsonNode names = crd.at("/spec/names");
            page.append("\n## %s\n\n%s Short name: `%s`.\n\n| Field | Type | Default | Meaning |\n|---|---|---|---|\n"
                    .formatted(
                            names.path("kind").asText(),
                            root(crd).path("description").asText(),
                            names.at("/shortNames/0").asText()));
            fields(crd)
                    .forEach((path, field) -> page.append("| `%s` | %s | %s | %s |\n"
                            .formatted(path, type(field.schema()), defaultOf(field), meaning(field.schema()))));
        }
        return page.toString();
    }

    static SortedMap<String, Field> fields(JsonNode crd) {
        var fields = new TreeMap<String, Field>();
        collect("", root(crd), fields);
        return fields;
    }

    private static JsonNode root(JsonNode crd) {
        return crd.at("/spec/versions/0/schema/openAPIV3Schema");
    }

    private static void collect(String prefix, JsonNode schema, Map<String, Field> fields) {
        for (var property : schema.path("properties").properties()) {
            String path = prefix + property.getKey();
            JsonNode field = property.getValue();
            boolean required = schema.path("required")
                    .valueStream()
                    .anyMatch(name -> name.asText().equals(property.getKey()));
            fields.put(path, new Field(field, required));
            if (!BORROWED.contains(path)) {
                collect(path + ".", field, fields);
                collect(path + "[].", field.path("items"), fields);
            }
        }
    }

    private static String type(JsonNode schema) {
        if (schema.has("enum")) {
            return schema.path("enum")
                    .valueStream()
                    .map(value -> "`" + value.asText() + "`")
                    .collect(Collectors.joining(", "));
        }
        if (schema.has("x-kubernetes-int-or-string")) {
            return "string or integer";
        }
        return schema.has("items")
                ? "list of " + type(schema.path("items")) + "s"
                : schema.path("type").asText();
    }

    private static String defaultOf(Field field) {
        JsonNode value = field.schema().path("default");
        if (value.isMissingNode() || (value.isContainerNode() && value.isEmpty())) {
            return field.required() ? "required" : "";
        }
        return "`" + (value.isTextual() ? value.asText() : value) + "`";
    }

    private static String meaning(JsonNode schema) {
        String rules = schema.path("x-kubernetes-validations")
                .valueStream()
                .map(rule -> rule.path("message").asText())
                .collect(Collectors.joining("; "));
        return schema.path("description").asText() + (rules.isEmpty() ? "" : " Checked: " + rules + ".");
    }
}
