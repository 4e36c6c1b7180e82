package io.flexcache.e2e.cluster.control;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.e2e.cluster.api.Admission;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.api.ObjectStore;
import java.nio.file.Path;
import java.util.Set;

/** Provisions volumes as folders, binds and grows claims, and reclaims what is released. */
public record Storage(ObjectStore store, Path folder) implements Runnable {
    @Override
    public void run() {
        store.list(ApiKind.CLAIM).forEach(this::keepClaim);
        store.list(ApiKind.VOLUME).forEach(this::keepVolume);
    }

    private void keepClaim(ObjectNode claim) {
        JsonNode size = claim.at("/spec/resources/requests/storage");
        String volumeName = claim.at("/spec/volumeName").asText();
        if (Json.isDeleted(claim)) {
            if (store.list(ApiKind.POD).stream().noneMatch(pod -> uses(pod, claim))) {
                store.release(ApiKind.CLAIM, claim, Admission.FINALIZER);
            }
        } else if (volumeName.isEmpty()) {
            provision(claim, size);
        } else if (!claim.at("/status/capacity/storage").equals(size)) {
            store.get(ApiKind.VOLUME, "", volumeName)
                    .filter(volume -> fits(volume, claim))
                    .ifPresent(volume -> {
                        store.edit(ApiKind.VOLUME, volume, changed -> {
                            changed.withObject("/spec/claimRef")
                                    .put("namespace", Json.namespace(claim))
                                    .put("name", Json.name(claim))
                                    .put("uid", Json.uid(claim));
                            if (claim.at("/status/phase").asText().equals("Bound")) {
                                changed.withObject("/spec/capacity").set("storage", size);
                            }
                            changed.withObject("/status").put("phase", "Bound");
                        });
                        store.edit(
                                ApiKind.CLAIM,
                                claim,
                                changed -> changed.withObject("/status")
                                        .put("phase", "Bound")
                                        .putObject("capacity")
                                        .set("storage", size));
                    });
        }
    }

    /** A pod that was never placed holds no claim back. */
    private static boolean uses(JsonNode pod, JsonNode claim) {
        return Json.namespace(pod).equals(Json.namespace(claim))
                && pod.path("status").has("podIP")
                && pod.at("/spec/volumes")
                        .valueStream()
                        .anyMatch(volume -> volume.at("/persistentVolumeClaim/claimName")
                                .asText()
                                .equals(Json.name(claim)));
    }

    private static boolean fits(JsonNode volume, JsonNode claim) {
        JsonNode holder = volume.at("/spec/claimRef");
        boolean reserved = holder.path("namespace").asText().equals(Json.namespace(claim))
                && holder.path("name").asText().equals(Json.name(claim))
                && holder.path("uid").asText(Json.uid(claim)).equals(Json.uid(claim));
        return (holder.isMissingNode() || reserved)
                && volume.at("/spec/storageClassName")
                        .asText()
                        .equals(claim.at("/spec/storageClassName").asText())
                && Json.contains(
                        volume.at("/spec/accessModes"),
                        claim.at("/spec/accessModes/0").asText());
    }

    private void provision(ObjectNode claim, JsonNode size) {
        String storageClass = claim.at("/spec/storageClassName").asText();
        if (!Set.of(Admission.DEFAULT_STORAGE_CLASS, Admission.FIXED_STORAGE_CLASS)
                .contains(storageClass)) {
            return;
        }
        String name = "pvc-" + Json.uid(claim);
        ObjectNode volume = Json.named(ApiKind.VOLUME, "", name);
        ObjectNode spec = volume.putObject("spec")
                .put("storageClassName", storageClass)
                .put("persistentVolumeReclaimPolicy", "Delete");
        spec.set("accessModes", claim.at("/spec/accessModes"));
        spec.putObject("capacity").set("storage", size);
        spec.putObject("hostPath").put("path", folder.resolve(name).toString());
        Folders.create(folder.resolve(name).resolve("lost+found"));
        store.create(ApiKind.VOLUME, "", volume);
        store.edit(ApiKind.CLAIM, claim, changed -> changed.withObject("/spec").put("volumeName", name));
    }

    private void keepVolume(ObjectNode volume) {
        JsonNode holder = volume.at("/spec/claimRef");
        String phase = !holder.has("uid")
                ? "Available"
                : store.get(
                                ApiKind.CLAIM,
                                holder.path("namespace").asText(),
                                holder.path("name").asText())
                        .filter(claim ->
                                Json.uid(claim).equals(holder.path("uid").asText()))
                        .map(_ -> "Bound")
                        .orElse("Released");
        if (phase.equals("Released")
                && volume.at("/spec/persistentVolumeReclaimPolicy").asText().equals("Delete")) {
            Folders.delete(folder.resolve(Json.name(volume)));
            store.delete(ApiKind.VOLUME, volume);
        } else if (!volume.at("/status/phase").asText().equals(phase)) {
            store.edit(
                    ApiKind.VOLUME,
                    volume,
                    changed -> changed.withObject("/status").put("phase", phase));
        }
    }
}
