package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import org.jspecify.annotations.Nullable;

public record ReplicaState(
        @JsonPropertyDescription("Its pod, which is also its name.")
        String pod,

        @JsonPropertyDescription("The Kubernetes node that the pod is on.") @Nullable
        String machine,

        @JsonPropertyDescription("Leading, Following, Lagging, Rebuilding, Waiting, Stopping, Unreachable or Fenced.")
        String state,

        @JsonPropertyDescription("The same as a sentence, with its cause.")
        String message,

        @JsonPropertyDescription("Entries of the leader's log that it lacks.") @Nullable
        Long lagEntries,

        @JsonPropertyDescription("The age of the oldest of those.") @Nullable
        Long lagSeconds) {}
