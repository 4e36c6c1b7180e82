package io.flexcache.e2e.cluster.pod;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.api.ObjectStore;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** A pod's volumes as folders. */
final class PodMounts {
    private final ObjectStore store;
    private final JsonNode pod;
    private final Path folder;
    private final Map<String, Path> byMountPath = new HashMap<>();

    PodMounts(ObjectStore store, JsonNode pod, Path folder) {
        this.store = store;
        this.pod = pod;
        this.folder = folder;
    }

    private Optional<ObjectNode> backing(JsonNode volume) {
        return store.get(
                        ApiKind.CLAIM,
                        Json.namespace(pod),
                        volume.at("/persistentVolumeClaim/claimName").asText())
                .filter(claim -> claim.at("/status/phase").asText().equals("Bound") && !Json.isDeleted(claim))
                .flatMap(claim -> store.get(
                        ApiKind.VOLUME, "", claim.at("/spec/volumeName").asText()));
    }

    /** Writes the Secrets and ConfigMaps as they are now, and tells whether every mount could be made. */
    boolean mount() {
        for (JsonNode mount : pod.at("/spec/containers/0/volumeMounts")) {
            Optional<Path> source = pod.at("/spec/volumes")
                    .valueStream()
                    .filter(volume -> volume.path("name").equals(mount.path("name")))
                    .findFirst()
                    .flatMap(this::source);
            if (source.isEmpty()) {
                return false;
            }
            byMountPath.put(mount.path("mountPath").asText(), source.get());
        }
        return true;
    }

    private Optional<Path> source(JsonNode volume) {
        if (volume.has("persistentVolumeClaim")) {
            return backing(volume)
                    .map(found -> Path.of(found.at("/spec/hostPath/path").asText()));
        }
        Path own = Folders.create(folder.resolve(volume.path("name").asText()));
        if (volume.has("emptyDir")) {
            return Optional.of(own);
        }
        boolean secret = volume.has("secret");
        Optional<ObjectNode> object = secret
                ? store.get(
                        ApiKind.SECRET,
                        Json.namespace(pod),
                        volume.at("/secret/secretName").asText())
                : store.get(
                        ApiKind.CONFIG_MAP,
                        Json.namespace(pod),
                        volume.at("/configMap/name").asText());
        object.ifPresent(found -> found.path("data").propertyStream().forEach(file -> {
            String text = file.getValue().asText();
            Folders.replace(
                    own.resolve(file.getKey()),
                    secret ? Base64.getDecoder().decode(text) : text.getBytes(StandardCharsets.UTF_8));
        }));
        return Optional.of(own)
                .filter(_ -> object.isPresent() || volume.at("/secret/optional").asBoolean());
    }

    /** Turns a path in the container, alone or after "=", into one here. One that no mount covers cannot be written. */
    String translate(String argument) {
        int start = argument.indexOf('=') + 1;
        String path = argument.substring(start);
        if (!path.startsWith("/")) {
            return argument;
        }
        return argument.substring(0, start)
                + byMountPath.entrySet().stream()
                        .filter(mount -> Path.of(path).startsWith(mount.getKey()))
                        .map(mount ->
                                mount.getValue() + path.substring(mount.getKey().length()))
                        .findFirst()
                        .orElse("/dev/null/not-mounted" + path);
    }
}
