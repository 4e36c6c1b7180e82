package io.flexcache.operator;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.util.Optional;
import java.util.Set;

/** The operator's settings. The chart gives them as FLEXCACHE_* variables. */
@ConfigMapping(prefix = "flexcache")
public interface OperatorConfig {
    /** The image of every node whose resource names none. */
    String nodeImage();

    /** The namespaces to watch; all if absent. */
    Optional<Set<String>> namespaces();

    @WithDefault("true")
    boolean leaderElection();
}
