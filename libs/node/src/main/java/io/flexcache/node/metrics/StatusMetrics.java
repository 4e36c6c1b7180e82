package io.flexcache.node.metrics;

import io.flexcache.admin.text.Durations;
import io.flexcache.node.admin.Surface;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** Publishes a node's status as metrics. A scrape asks the node once, however many figures there are. */
public final class StatusMetrics<S> {

    private final Surface<S> surface;
    private final Recent<S> status;

    public StatusMetrics(Surface<S> surface) {
        this.surface = surface;
        status = new Recent<>(surface::status);
    }

    public void publish(MeterRegistry registry) {
        Gauge.builder("flexcache.healthy", () -> problem().isEmpty() ? 1 : 0)
                .description("0 while the node cannot take writes")
                .register(registry);
        for (Surface.Figure<S> figure : surface.figures()) {
            String name = "flexcache." + figure.name();
            ToDoubleFunction<StatusMetrics<S>> value = metrics ->
                    metrics.status.get().map(figure.value()::applyAsDouble).orElse(Double.NaN);
            if (figure.rises()) {
                FunctionCounter.builder(name, this, value)
                        .description(figure.description())
                        .register(registry);
            } else {
                Gauge.builder(name, this, value)
                        .description(figure.description())
                        .register(registry);
            }
        }
    }

    /** Why the node cannot take writes. */
    public Optional<String> problem() {
        return status.get()
                .map(known -> Optional.ofNullable(surface.problem(known)))
                .orElse(Optional.of("the node did not report its status within " + Durations.format(Recent.PATIENCE)));
    }
}
