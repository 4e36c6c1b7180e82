package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;

public record StatusCondition(
        @Required @JsonPropertyDescription("What the condition is about.")
        String type,

        @Required @JsonPropertyDescription("True, False or Unknown.")
        String status,

        @JsonPropertyDescription("Why, in one word.") String reason,
        @JsonPropertyDescription("Why, and what to do.") String message,

        @JsonPropertyDescription("The generation that it was worked out for.")
        long observedGeneration,

        @JsonPropertyDescription("When the status last changed.")
        String lastTransitionTime) {}
