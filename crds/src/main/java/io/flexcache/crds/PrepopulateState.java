package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

public record PrepopulateState(
        @JsonPropertyDescription("The generation that this status was worked out for.") @Nullable
        Long observedGeneration,

        @JsonPropertyDescription("Ready and Complete, which are both true once it has succeeded.") @Nullable
        List<StatusCondition> conditions,

        @JsonPropertyDescription("When this status was written.") @Nullable
        String updatedAt,

        @JsonPropertyDescription("Pending, Measuring, Fetching, Succeeded, Failed or Cancelled.") @Nullable
        String phase,

        @JsonPropertyDescription("Files that the cache has.") @Nullable
        Long filesDone,

        @JsonPropertyDescription("Files in the set, once it is measured.") @Nullable
        Long filesTotal,

        @JsonPropertyDescription("Bytes that the cache has.") @Nullable
        Long bytesDone,

        @JsonPropertyDescription("Bytes in the set, without holes.") @Nullable
        Long bytesTotal,

        @JsonPropertyDescription("The same, for people.") @Nullable
        String progress) {}
