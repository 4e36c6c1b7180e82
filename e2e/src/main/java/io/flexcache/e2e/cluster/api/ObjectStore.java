package io.flexcache.e2e.cluster.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.client.server.mock.KubernetesCrudDispatcher;
import io.fabric8.mockwebserver.crud.AttributeSet;
import io.fabric8.mockwebserver.dsl.HttpMethod;
import io.fabric8.mockwebserver.http.Buffer;
import io.fabric8.mockwebserver.http.Headers;
import io.fabric8.mockwebserver.http.MockResponse;
import io.fabric8.mockwebserver.http.RecordedRequest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The cluster's objects, and the recent changes to them. Any thread may call it, and none may change what it returns. */
public final class ObjectStore {

    private static final int MAX_JOURNAL_CHANGES = 4096;

    record Change(
            long version,
            ApiKind kind,
            @Nullable ObjectNode before,
            @Nullable ObjectNode after) {}

    private final Admission admission;
    private final Map<String, Crud> byPlural = new HashMap<>();
    private final Deque<Change> journal = new ArrayDeque<>();
    private final List<Consumer<Change>> watchers = new CopyOnWriteArrayList<>();
    private long version = 1;

    public ObjectStore(Supplier<String> addresses) {
        admission = new Admission(this, addresses);
    }

    public synchronized List<ApiKind> kinds() {
        return Stream.concat(
                        ApiKind.BUILT_IN.stream(), list(ApiKind.CRD).stream().map(ApiKind::definedBy))
                .toList();
    }

    public synchronized long version() {
        return version;
    }

    public synchronized List<ObjectNode> list(ApiKind kind) {
        return List.copyOf(crud(kind).objects.values());
    }

    public synchronized Optional<ObjectNode> get(ApiKind kind, String namespace, String name) {
        return Optional.ofNullable(crud(kind).objects.get((kind.namespaced() ? namespace : "") + "/" + name));
    }

    public synchronized ObjectNode create(ApiKind kind, String namespace, ObjectNode object) {
        if (get(kind, namespace, Json.name(object)).isPresent()) {
            throw new ApiRefusal(
                    409, "AlreadyExists", "%s \"%s\" already exists".formatted(kind.plural(), Json.name(object)));
        }
        admission.admit(kind, true, object);
        return answer(crud(kind).handleCreate(request(HttpMethod.POST, kind.path(namespace), object)), object);
    }

    synchronized ObjectNode update(ApiKind kind, ObjectNode before, ObjectNode after, boolean status) {
        if (!status) {
            admission.admit(kind, false, after);
        }
        String path = kind.path(Json.namespace(before)) + "/" + Json.name(before) + (status ? "/status" : "");
        return answer(crud(kind).handleUpdate(request(HttpMethod.PUT, path, after)), after);
    }

    /** Changes the latest version of an object, its status included, unless it is gone. */
    public synchronized void edit(ApiKind kind, JsonNode object, Consumer<ObjectNode> change) {
        current(kind, object).ifPresent(before -> {
            ObjectNode after = before.deepCopy();
            change.accept(after);
            after.withObject("/metadata").remove("resourceVersion");
            if (!after.path("status").toString().equals(before.path("status").toString())) {
                update(kind, before, after, true);
            }
            if (!after.path("spec").equals(before.path("spec"))
                    || !after.at("/metadata/finalizers").equals(before.at("/metadata/finalizers"))) {
                update(kind, before, after, false);
            }
        });
    }

    public synchronized Optional<ObjectNode> current(ApiKind kind, JsonNode object) {
        return get(kind, Json.namespace(object), Json.name(object))
                .filter(found -> Json.uid(found).equals(Json.uid(object)));
    }

    public synchronized void delete(ApiKind kind, JsonNode object) {
        current(kind, object)
                .filter(found -> !Json.isDeleted(found))
                .ifPresent(_ -> crud(kind).handleDelete(kind.path(Json.namespace(object)) + "/" + Json.name(object)));
    }

    public void release(ApiKind kind, JsonNode object, String finalizer) {
        edit(
                kind,
                object,
                changed -> changed.withArray("/metadata/finalizers")
                        .removeIf(each -> each.asText().equals(finalizer)));
    }

    /** Tells the watcher of every change after a version, or of all that exists if that is 0. Gives the way to stop. */
    synchronized Runnable watch(ApiKind kind, long after, Consumer<Change> watcher) {
        if (after == 0) {
            list(kind).forEach(object -> watcher.accept(new Change(version, kind, null, object)));
        } else if (journal.size() == MAX_JOURNAL_CHANGES && journal.getFirst().version() > after + 1) {
            throw new ApiRefusal(410, "Expired", "too old resource version");
        }
        Consumer<Change> ofKind = change -> {
            if (change.kind().plural().equals(kind.plural())) {
                watcher.accept(change);
            }
        };
        journal.stream()
                .filter(change -> after != 0 && change.version() > after)
                .forEach(ofKind);
        watchers.add(ofKind);
        return () -> watchers.remove(ofKind);
    }

    private Crud crud(ApiKind kind) {
        return byPlural.computeIfAbsent(kind.plural(), _ -> new Crud(kind));
    }

    private static RecordedRequest request(HttpMethod method, String path, JsonNode body) {
        return new RecordedRequest(
                "HTTP/1.1", method, path, Headers.builder().build(), new Buffer().writeUtf8(body.toString()));
    }

    private static ObjectNode answer(MockResponse response, ObjectNode sent) {
        String body = response.getBody() == null ? "" : response.getBody().readUtf8();
        if (response.code() >= 300) {
            throw new ApiRefusal(response.code(), response.code() == 409 ? "Conflict" : "Invalid", body);
        }
        return body.isEmpty() ? sent : Json.parse(body);
    }

    /** One for each kind, since it searches all of its objects at every request. */
    private final class Crud extends KubernetesCrudDispatcher {
        private final ApiKind kind;
        private final Map<String, ObjectNode> objects = new TreeMap<>();

        Crud(ApiKind kind) {
            this.kind = kind;
        }

        @Override
        public long requestResourceVersion() {
            return ++version;
        }

        @Override
        public boolean isStatusSubresourceEnabledForResource(String path) {
            return true;
        }

        @Override
        public void processEvent(
                String path,
                AttributeSet query,
                @Nullable AttributeSet old,
                @Nullable GenericKubernetesResource resource,
                @Nullable String state) {
            String previous = old == null ? null : map.get(old);
            super.processEvent(path, query, old, resource, state);
            ObjectNode either = Json.parse(requireNonNullElse(state, previous));
            either.withObject("/metadata").removeNulls();
            String key = Json.namespace(either) + "/" + Json.name(either);
            ObjectNode before = state == null ? objects.remove(key) : objects.put(key, either);
            if (state != null && either.equals(before)) {
                return;
            }
            var change = state == null
                    ? new Change(++version, kind, before, null)
                    : new Change(version, kind, before, either);
            if (journal.size() == MAX_JOURNAL_CHANGES) {
                journal.removeFirst();
            }
            journal.add(change);
            watchers.forEach(watcher -> watcher.accept(change));
        }
    }
}
