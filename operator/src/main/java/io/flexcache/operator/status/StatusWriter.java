package io.flexcache.operator.status;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectReferenceBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.operator.resource.Watched;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Writes a resource's status when that is due, and the events that go with it. */
public final class StatusWriter {
    private static final Logger LOG = Logger.getLogger(StatusWriter.class.getName());

    private StatusWriter() {}

    public static void write(KubernetesClient client, Watched resource, List<Finding> findings, ObjectNode fields) {
        write(client, resource, findings, fields, List.of());
    }

    /** {@code news} are events of no condition, which follow from a change in the fields. */
    public static void write(
            KubernetesClient client, Watched resource, List<Finding> findings, ObjectNode fields, List<Finding> news) {
        var change = StatusChange.of(
                resource.state(), resource.getMetadata().getGeneration(), findings, fields, Instant.now());
        if (change.due()) {
            resource.setStatus(change.status());
            // This fails if the resource has changed since it was read, so each event is sent once.
            client.resource(resource).updateStatus();
            Stream.concat(change.announced().stream(), news.stream())
                    .forEach(finding -> event(client, resource, finding.tone(), finding.reason(), finding.message()));
        }
    }

    /** The reason that a condition was last written with, or "". */
    public static String recordedReason(Watched resource, String type) {
        return StatusChange.condition(resource.state(), type).path("reason").asText();
    }

    public static void event(
            KubernetesClient client, Watched resource, Finding.Tone tone, String reason, String message) {
        ObjectMeta metadata = resource.getMetadata();
        String now = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
        LOG.info(() -> "%s %s/%s: %s: %s"
                .formatted(resource.getKind(), metadata.getNamespace(), metadata.getName(), reason, message));
        Event event = new EventBuilder()
                .withNewMetadata()
                .withNamespace(metadata.getNamespace())
                .withGenerateName(metadata.getName() + "-")
                .endMetadata()
                .withInvolvedObject(new ObjectReferenceBuilder()
                        .withApiVersion(resource.getApiVersion())
                        .withKind(resource.getKind())
                        .withNamespace(metadata.getNamespace())
                        .withName(metadata.getName())
                        .withUid(metadata.getUid())
                        .build())
                .withType(tone == Finding.Tone.WARNING ? "Warning" : "Normal")
                .withReason(reason)
                .withMessage(StatusChange.shortened(message))
                .withNewSource()
                .withComponent("flexcache-operator")
                .endSource()
                .withFirstTimestamp(now)
                .withLastTimestamp(now)
                .withCount(1)
                .build();
        try {
            client.resource(event).create();
        } catch (KubernetesClientException e) {
            // A namespace that is being deleted takes no new objects.
            boolean expected = String.valueOf(e.getMessage()).contains("being terminated");
            LOG.log(expected ? Level.FINE : Level.WARNING, "The event could not be recorded", e);
        }
    }
}
