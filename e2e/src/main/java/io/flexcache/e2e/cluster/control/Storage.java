package io.flexcache.e2e.cluster.control;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.api.ObjectStore;
import io.flexcache.e2e.cluster.pod.Folders;
import java.nio.file.Path;

/** Binds each claim once: to the volume that it names, or else to a new folder. Nothing grows or is reclaimed. */
public record Storage(ObjectStore store, Path folder) implements Runnable {
    @Override
    public void run() {
        store.list(ApiKind.CLAIM).stream()
                .filter(claim -> !claim.at("/status/phase").asText().equals("Bound"))
                .forEach(this::bind);
    }

    private void bind(ObjectNode claim) {
        JsonNode size = claim.at("/spec/resources/requests");
        String volume = claim.path("spec").hasNonNull("volumeName")
                ? claim.at("/spec/volumeName").asText()
                : provision("pvc-" + Json.uid(claim), size);
        store.edit(ApiKind.CLAIM, claim, changed -> {
            changed.withObject("/spec").put("volumeName", volume);
            changed.withObject("/status").put("phase", "Bound").set("capacity", size);
        });
    }

    private String provision(String name, JsonNode size) {
        ObjectNode volume = Json.named(ApiKind.VOLUME, "", name);
        volume.putObject("spec")
                .put("persistentVolumeReclaimPolicy", "Delete")
                .<ObjectNode>set("capacity", size)
                .putObject("hostPath")
                .put("path", Folders.create(folder.resolve(name)).toString());
        store.create(ApiKind.VOLUME, "", volume);
        return name;
    }
}
