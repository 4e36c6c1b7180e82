package io.flexcache.cli.reach;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Role;
import io.flexcache.crds.FlexCacheOrigin;
import io.flexcache.crds.Names;
import io.flexcache.volume.UserError;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A resource's pods, as its status names them.
 *
 * @param replicas the leader first; a node without replicas has its one pod here
 * @param constituents empty unless there are several
 */
record Pods(List<String> replicas, List<String> constituents) {
    static Pods of(HasMetadata resource) {
        JsonNode status = AdminJson.MAPPER.valueToTree(resource).path("status");
        Role role = resource instanceof FlexCacheOrigin ? Role.ORIGIN : Role.CACHE;
        String first =
                status.path("pod").asText(Names.pod(resource.getMetadata().getName(), role.toString()));
        return new Pods(
                Stream.concat(Stream.of(first), status.path("replicas").findValuesAsText("pod").stream())
                        .distinct()
                        .toList(),
                status.path("constituents").findValuesAsText("pod"));
    }

    void require(String pod) {
        List<String> all = Stream.concat(replicas.stream(), constituents.stream())
                .distinct()
                .sorted()
                .toList();
        if (!all.contains(pod)) {
            throw new UserError("the resource has no pod \"%s\"; it has %s".formatted(pod, String.join(", ", all)));
        }
    }

    /** The status may still name a leader that has failed, and any other replica passes a request on to the next. */
    String choose(Predicate<String> isReady) {
        return replicas.size() == 1
                ? replicas.getFirst()
                : replicas.stream().filter(isReady).findFirst().orElse(replicas.getFirst());
    }
}
