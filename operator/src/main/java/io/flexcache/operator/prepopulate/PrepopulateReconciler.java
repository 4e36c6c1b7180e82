package io.flexcache.operator.prepopulate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.admin.api.PrepopulateRequest;
import io.flexcache.admin.api.Prepopulation;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.crds.PrepopulateSpec;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.resource.WatchedPrepopulate;
import io.flexcache.operator.resource.WatchedVolume;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.StatusWriter;
import io.flexcache.volume.UserError;
import io.javaoperatorsdk.operator.api.reconciler.Cleaner;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.DeleteControl;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reconciles a FlexCachePrepopulate. One that has ended is never run again. */
@ControllerConfiguration(name = "prepopulates")
public final class PrepopulateReconciler implements Reconciler<WatchedPrepopulate>, Cleaner<WatchedPrepopulate> {
    private static final Duration POLL = Duration.ofSeconds(2);
    private static final String COMPLETE = "Complete";

    /** Reasons that deserve no warning. */
    private static final Set<String> ORDINARY =
            Set.of("Pending", "Measuring", "Fetching", "Succeeded", "Cancelled", "VolumeNotReady");

    @Override
    public UpdateControl<WatchedPrepopulate> reconcile(
            WatchedPrepopulate resource, Context<WatchedPrepopulate> context) {
        if (hasEnded(resource)) {
            addMissingReady(resource, context.getClient());
            return UpdateControl.noUpdate();
        }
        ObjectNode fields = JsonNodeFactory.instance.objectNode();
        Finding finding;
        try {
            finding = observe(resource, context.getClient(), fields);
        } catch (Obstacle obstacle) {
            finding = finding(obstacle.reason(), String.valueOf(obstacle.getMessage()));
        } catch (UserError refusal) {
            finding = finding("NodeRefused", "A request to the cache failed: " + refusal.getMessage());
        }
        if (!fields.has("phase") && !resource.state().has("phase")) {
            fields.put("phase", Prepopulation.Phase.PENDING.toString());
        }
        try {
            StatusWriter.write(context.getClient(), resource, withReady(finding), fields);
        } catch (KubernetesClientException e) {
            if (e.getCode() != HttpURLConnection.HTTP_CONFLICT) {
                throw e;
            }
        }
        return UpdateControl.<WatchedPrepopulate>noUpdate().rescheduleAfter(POLL);
    }

    /** Every kind has Ready, so that one kubectl wait does for the whole category. */
    private static List<Finding> withReady(Finding complete) {
        return List.of(
                Finding.of(Finding.READY, complete.holds(), complete.reason(), complete.message(), complete.tone()),
                complete);
    }

    /** One that ended under an earlier operator has only Complete. */
    private static void addMissingReady(WatchedPrepopulate resource, KubernetesClient client) {
        if (StatusWriter.recordedReason(resource, Finding.READY).isEmpty()) {
            JsonNode old = resource.state().at("/conditions/0");
            var complete = new Finding(
                    COMPLETE,
                    old.path("status").asText(),
                    old.path("reason").asText(),
                    old.path("message").asText(),
                    Finding.Tone.ROUTINE);
            StatusWriter.write(client, resource, withReady(complete), JsonNodeFactory.instance.objectNode());
        }
    }

    private static Finding observe(WatchedPrepopulate resource, KubernetesClient client, ObjectNode fields) {
        PrepopulateSpec spec = resource.spec(PrepopulateSpec.class);
        var request = new PrepopulateRequest(jobName(resource), spec.paths(), spec.exclude(), spec.recursive());
        try {
            request.check();
        } catch (UserError e) {
            fields.put("phase", Prepopulation.Phase.FAILED.toString());
            return finding("InvalidPath", "Nothing is fetched: %s.".formatted(e.getMessage()));
        }
        WatchedVolume volume = volume(resource, client)
                .orElseThrow(() -> new Obstacle(
                        "VolumeNotFound",
                        "There is no FlexCacheVolume \"%s\" in this namespace. The prepopulation starts once there is."
                                .formatted(spec.volume())));
        var jobs = new ArrayList<Prepopulation>();
        List<Node> constituents = constituents(volume);
        for (Node node : constituents) {
            NodePod.admin(client, node).ifPresent(admin -> {
                Prepopulation started = admin.prepopulate(request);
                jobs.add(spec.cancel() ? admin.cancelPrepopulation(request.name()) : started);
            });
        }
        if (jobs.size() < constituents.size()) {
            throw new Obstacle(
                    "VolumeNotReady", "Waiting for the cache \"%s\"; see its conditions.".formatted(spec.volume()));
        }
        Prepopulation job = together(jobs);
        boolean measured = switch (job.phase()) {
            case PENDING, MEASURING -> false;
            case FETCHING, SUCCEEDED -> true;
            case FAILED, CANCELLED -> job.done().files() > 0 || job.done().bytes() > 0;
        };
        fields.put("phase", job.phase().toString())
                .put("filesDone", job.done().files())
                .put("filesTotal", measured ? Long.valueOf(job.total().files()) : null)
                .put("bytesDone", job.done().bytes())
                .put("bytesTotal", measured ? Long.valueOf(job.total().bytes()) : null)
                .put("progress", measured ? job.progress() : Finding.UNKNOWN_FIGURE);
        return finding(job.reason(), job.message());
    }

    /** Each has a disk of its own, so each fetches everything. */
    private static List<Node> constituents(WatchedVolume volume) {
        return IntStream.range(0, volume.getSpec().path("constituents").asInt(1))
                .mapToObj(volume.node()::withConstituent)
                .toList();
    }

    /** The job that is furthest behind stands for all. Once all have ended, one that failed does. */
    static Prepopulation together(List<Prepopulation> jobs) {
        return Collections.min(
                jobs,
                Comparator.comparing((Prepopulation job) -> job.phase() == Prepopulation.Phase.SUCCEEDED)
                        .thenComparing(Prepopulation::phase)
                        .thenComparing(job -> job.done().bytes()));
    }

    private static Finding finding(String reason, String message) {
        return Finding.of(
                COMPLETE,
                reason.equals("Succeeded"),
                reason,
                message,
                ORDINARY.contains(reason) ? Finding.Tone.NEWS : Finding.Tone.WARNING);
    }

    /** A cache that is down would take the job up again, so the deletion waits for it, unless the cache is going too. */
    @Override
    public DeleteControl cleanup(WatchedPrepopulate resource, Context<WatchedPrepopulate> context) {
        Optional<WatchedVolume> volume = hasEnded(resource) ? Optional.empty() : volume(resource, context.getClient());
        boolean began = resource.state().has("progress");
        if (volume.isEmpty()
                || volume.get().isMarkedForDeletion()
                || cancel(volume.get(), jobName(resource), context.getClient())
                || !began) {
            return DeleteControl.defaultDelete();
        }
        return DeleteControl.noFinalizerRemoval().rescheduleAfter(POLL);
    }

    private static boolean cancel(WatchedVolume volume, String job, KubernetesClient client) {
        return !constituents(volume).stream()
                .map(node -> cancel(node, job, client))
                .toList()
                .contains(false);
    }

    private static boolean cancel(Node node, String job, KubernetesClient client) {
        Optional<AdminClient> admin = NodePod.admin(client, node);
        try {
            admin.filter(cache -> cache.prepopulations().stream()
                            .anyMatch(each -> each.request().name().equals(job)))
                    .ifPresent(cache -> cache.cancelPrepopulation(job));
            return admin.isPresent();
        } catch (UserError _) {
            return false;
        }
    }

    private static Optional<WatchedVolume> volume(WatchedPrepopulate resource, KubernetesClient client) {
        return Optional.of(resource.getSpec().path("volume").asText())
                .filter(name -> !name.isEmpty())
                .map(name -> client.resources(WatchedVolume.class)
                        .inNamespace(resource.getMetadata().getNamespace())
                        .withName(name)
                        .get());
    }

    /** A resource that is made again under the same name is a new job. */
    private static String jobName(WatchedPrepopulate resource) {
        return resource.getMetadata().getName() + "."
                + resource.getMetadata().getUid().substring(0, 8);
    }

    private static boolean hasEnded(WatchedPrepopulate resource) {
        return Stream.of(Prepopulation.Phase.values())
                .anyMatch(phase -> phase.hasEnded()
                        && phase.toString()
                                .equals(resource.state().path("phase").asText()));
    }
}
