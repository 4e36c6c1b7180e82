package io.flexcache.node.startup;

import io.flexcache.admin.text.Durations;
import io.flexcache.admin.text.Typed;
import io.flexcache.node.stop.OrderlyStop;
import io.flexcache.volume.UserError;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a node stops. Each flag has a variable too, which a node that is too old to know it ignores. */
final class StopOptions {
    private static final String TIMEOUT_VARIABLE = "FLEXCACHE_STOP_TIMEOUT";
    private static final String AWAIT_VARIABLE = "FLEXCACHE_AWAIT_CLIENTS";
    private static final Duration LONGEST = Duration.ofDays(1);

    @Option(
            names = "--stop-timeout",
            paramLabel = "DURATION",
            description = "How long a stop may flush and wait; 0s stops at once (default: $" + TIMEOUT_VARIABLE
                    + ", or 20s).")
    @Nullable
    String timeout;

    @Option(
            names = "--await-clients",
            negatable = true,
            description = "When stopping, serve until clients and caches have left (default: $" + AWAIT_VARIABLE
                    + ", or no).")
    @Nullable
    Boolean awaitsClients;

    OrderlyStop.Terms terms() {
        return new OrderlyStop.Terms(
                timeout != null
                        ? duration("--stop-timeout", timeout)
                        : duration(TIMEOUT_VARIABLE, variable(TIMEOUT_VARIABLE, "20s")),
                awaitsClients != null ? awaitsClients : truth(variable(AWAIT_VARIABLE, "false")));
    }

    private static String variable(String name, String otherwise) {
        String value = System.getenv(name);
        return value == null || value.isBlank() ? otherwise : value.strip();
    }

    private static Duration duration(String source, String text) {
        var refusal = new UserError(
                "%s cannot be \"%s\"; it takes a duration from 0s to 1d, like 110s".formatted(source, text));
        Duration duration;
        try {
            duration = Durations.parse(text);
        } catch (UserError _) {
            throw refusal;
        }
        if (duration.compareTo(LONGEST) > 0) {
            throw refusal;
        }
        return duration;
    }

    private static boolean truth(String text) {
        return Typed.truth(text)
                .orElseThrow(() ->
                        new UserError("%s cannot be \"%s\"; it takes true or false".formatted(AWAIT_VARIABLE, text)));
    }
}
