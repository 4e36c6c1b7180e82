package io.flexcache.node.metrics;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** Counts and times the operations of one protocol's clients. Any thread may call it. */
public final class OperationMetrics {
    private static final Duration[] BUCKETS = LongStream.of(250, 1_000, 5_000, 25_000, 100_000, 500_000, 5_000_000)
            .mapToObj(micros -> Duration.of(micros, ChronoUnit.MICROS))
            .toArray(Duration[]::new);

    private record Series(String operation, boolean succeeded) {}

    private final MeterRegistry registry;
    private final String protocol;
    private final Map<Series, Timer> timers = new ConcurrentHashMap<>();

    public OperationMetrics(MeterRegistry registry, String protocol) {
        this.protocol = protocol;
        this.registry = registry;
    }

    /** {@code operation} is one of the protocol's own names, never a client's text. */
    public void record(String operation, long nanos, String status) {
        timers.computeIfAbsent(new Series(operation, status.equals("OK")), this::timer)
                .record(nanos, TimeUnit.NANOSECONDS);
    }

    private Timer timer(Series series) {
        return Timer.builder("flexcache." + protocol.toLowerCase(Locale.ROOT) + ".operations")
                .description("Time from an " + protocol + " request to its reply")
                .tags("operation", series.operation(), "outcome", series.succeeded() ? "ok" : "error")
                .serviceLevelObjectives(BUCKETS)
                .register(registry);
    }
}
