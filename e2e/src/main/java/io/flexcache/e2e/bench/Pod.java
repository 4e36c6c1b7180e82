package io.flexcache.e2e.bench;

import io.flexcache.e2e.node.NodeProcess;
import java.util.Map;

/** What the operator gives a pod whose limit is 1 GiB. */
final class Pod {
    static final String JAVA_OPTIONS = "-Xmx409m -XX:MaxDirectMemorySize=256m -XX:+UseSerialGC";
    static final Map<String, String> ENVIRONMENT = Map.of("MALLOC_ARENA_MAX", "2");

    private Pod() {}

    static NodeProcess around(NodeProcess node) {
        return node.javaOptions(JAVA_OPTIONS).environment(ENVIRONMENT);
    }
}
