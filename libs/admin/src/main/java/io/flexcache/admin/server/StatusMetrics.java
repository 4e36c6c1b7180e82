package io.flexcache.admin.server;

import io.flexcache.admin.text.Durations;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.ToDoubleFunction;

/** Publishes a node's status as metrics. A scrape asks the node once, however many figures there are. */
public final class StatusMetrics<S> {
    private static final Duration FRESH_FOR = Duration.ofMillis(500);
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private final Surface<S> surface;
    private Optional<S> status = Optional.empty();
    private long askedAtNanos = System.nanoTime() - FRESH_FOR.toNanos();

    public StatusMetrics(Surface<S> surface) {
        this.surface = surface;
    }

    public void publish(MeterRegistry registry) {
        Gauge.builder("flexcache.healthy", () -> problem().isEmpty() ? 1 : 0)
                .description("0 while the node cannot take writes")
                .register(registry);
        for (Surface.Figure<S> figure : surface.figures()) {
            String name = "flexcache." + figure.name();
            ToDoubleFunction<StatusMetrics<S>> value = metrics ->
                    metrics.status().map(figure.value()::applyAsDouble).orElse(Double.NaN);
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
        return status().map(known -> Optional.ofNullable(surface.problem(known)))
                .orElse(Optional.of("the node did not report its status within " + Durations.format(PATIENCE)));
    }

    private synchronized Optional<S> status() {
        if (System.nanoTime() - askedAtNanos >= FRESH_FOR.toNanos()) {
            try {
                status = Optional.of(surface.status().get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS));
            } catch (ExecutionException | TimeoutException _) {
                status = Optional.empty();
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
            }
            askedAtNanos = System.nanoTime();
        }
        return status;
    }
}
