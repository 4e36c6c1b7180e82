package io.flexcache.node.startup;

import io.smallrye.health.api.Wellness;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/**
 * A node is ready from the moment it serves. Neither a lost peer nor a failed disk changes that, since its clients can
 * still be given reads or a clear error; /q/health/well is where a failed disk shows.
 */
@Singleton
public class NodeHealth {
    private volatile BooleanSupplier ready = () -> false;
    private volatile Supplier<Optional<String>> problem = () -> Optional.of("the node is starting");

    void serving(Supplier<Optional<String>> problem) {
        this.problem = problem;
        ready = () -> true;
    }

    /** For a replica, which takes clients while it follows too. */
    void following(BooleanSupplier ready) {
        this.ready = ready;
        problem =
                () -> ready.getAsBoolean() ? Optional.empty() : Optional.of("the replica is not in step with a leader");
    }

    @Produces
    @Singleton
    @Readiness
    HealthCheck ready() {
        return () -> HealthCheckResponse.named("serving")
                .status(ready.getAsBoolean())
                .build();
    }

    @Produces
    @Singleton
    @Wellness
    HealthCheck well() {
        return () -> problem.get()
                .map(why -> HealthCheckResponse.named("store")
                        .down()
                        .withData("problem", why)
                        .build())
                .orElseGet(() -> HealthCheckResponse.up("store"));
    }
}
