package io.flexcache.node.admin;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** What one role shows on the admin address. {@code S} is its status record. */
public interface Surface<S> {
    /** One number out of the status, published as a gauge or, if it only rises, as a counter. */
    record Figure<S>(String name, String description, boolean rises, ToDoubleFunction<S> value) {
        public static <S> Figure<S> gauge(String name, String description, ToDoubleFunction<S> value) {
            return new Figure<>(name, description, false, value);
        }

        public static <S> Figure<S> counter(String name, String description, ToDoubleFunction<S> value) {
            return new Figure<>(name, description, true, value);
        }
    }

    CompletableFuture<S> status();

    /** Why the node cannot take writes, or null. */
    @Nullable
    String problem(S status);

    List<Figure<S>> figures();

    void addRoutes(AdminRoutes routes);
}
