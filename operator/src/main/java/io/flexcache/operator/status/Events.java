package io.flexcache.operator.status;

import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventSeries;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.MicroTime;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Reads what Kubernetes has said about an object. */
public final class Events {
    private Events() {}

    /**
     * Newest first. Times are in whole seconds, and within one a warning counts as the older, since a failure that
     * lasts is repeated. Roles written for an earlier operator do not grant the list, and then there are none.
     */
    public static List<Event> about(KubernetesClient client, HasMetadata object) {
        try {
            return client
                    .v1()
                    .events()
                    .inNamespace(object.getMetadata().getNamespace())
                    .withField("involvedObject.uid", object.getMetadata().getUid())
                    .list()
                    .getItems()
                    .stream()
                    .sorted(Comparator.comparing(Events::lastSeen)
                            .thenComparing(event -> "Normal".equals(event.getType()))
                            .reversed())
                    .toList();
        } catch (KubernetesClientException e) {
            if (e.getCode() != HttpURLConnection.HTTP_FORBIDDEN) {
                throw e;
            }
            return List.of();
        }
    }

    /** The scheduler writes the newer fields, and the kubelet and controllers the older one. */
    private static Instant lastSeen(Event event) {
        return Optional.ofNullable(event.getSeries())
                .map(EventSeries::getLastObservedTime)
                .map(MicroTime::getTime)
                .or(() -> Optional.ofNullable(event.getLastTimestamp()))
                .or(() -> Optional.ofNullable(event.getEventTime()).map(MicroTime::getTime))
                .map(Instant::parse)
                .orElse(Instant.EPOCH)
                .truncatedTo(ChronoUnit.SECONDS);
    }
}
