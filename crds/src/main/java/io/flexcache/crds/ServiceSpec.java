package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import java.util.Map;

public record ServiceSpec(
        @Default("ClusterIP") @JsonPropertyDescription("The Service's type.")
        Type type,

        @Default("{}") @JsonPropertyDescription("Annotations for the Service, such as a load balancer's.")
        Map<String, String> annotations) {

    public enum Type {
        ClusterIP,
        NodePort,
        LoadBalancer
    }
}
