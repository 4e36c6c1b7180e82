package io.flexcache.e2e.cluster.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.text.Typed;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A request for objects.
 *
 * @param namespace "" for all namespaces, or for a kind that has none
 * @param name "" for a collection
 * @param rest the subresource and what follows it, or ""
 */
public record ApiRequest(String verb, ApiKind kind, String namespace, String name, String rest) {
    private static final Pattern PATH =
            Pattern.compile("(/api/v1|/apis/[^/]+/[^/]+)(?:/namespaces/([^/]+))?/([a-z]+)(?:/([^/]+)(?:/(.+))?)?");

    static Optional<ApiRequest> parse(List<ApiKind> kinds, String method, String path, boolean watch) {
        Matcher parts = PATH.matcher(path);
        if (!parts.matches()) {
            return Optional.empty();
        }
        String name = requireNonNullElse(parts.group(4), "");
        String verb = switch (method) {
            case "GET" -> watch ? "watch" : name.isEmpty() ? "list" : "get";
            case "POST" -> "create";
            case "PUT" -> "update";
            default -> method.toLowerCase(Locale.ROOT);
        };
        return kinds.stream()
                .filter(kind ->
                        kind.root().equals(parts.group(1)) && kind.plural().equals(parts.group(3)))
                .findFirst()
                .map(kind -> new ApiRequest(
                        verb,
                        kind,
                        requireNonNullElse(parts.group(2), ""),
                        name,
                        requireNonNullElse(parts.group(5), "")));
    }

    /** Such as "pods", or "pods/proxy". */
    public String resource() {
        return rest.isEmpty() ? kind.plural() : kind.plural() + "/" + rest.replaceAll("/.*", "");
    }

    public boolean isWrite() {
        return !Set.of("get", "list", "watch").contains(verb);
    }

    /** Whether an object is among those asked for. Selectors may only be lists of equalities. */
    boolean covers(JsonNode object, @Nullable String labels, @Nullable String fields) {
        return (namespace.isEmpty() || namespace.equals(Json.namespace(object)))
                && (name.isEmpty() || name.equals(Json.name(object)))
                && selects(labels, key -> object.at("/metadata/labels").path(key))
                && selects(fields, key -> object.at("/" + key.replace('.', '/')));
    }

    private static boolean selects(@Nullable String selector, Function<String, JsonNode> valueOf) {
        return Typed.list(requireNonNullElse(selector, "")).stream()
                .map(term -> term.split("==?", 2))
                .allMatch(term ->
                        term.length == 2 && valueOf.apply(term[0]).asText().equals(term[1]));
    }

    @Override
    public String toString() {
        return "%s %s %s/%s".formatted(verb, resource(), namespace, name);
    }
}
