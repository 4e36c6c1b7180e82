package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import org.jspecify.annotations.Nullable;

public record ConstituentState(
        @JsonPropertyDescription("Its number, from 0.") int number,

        @JsonPropertyDescription("Its pod.") String pod,

        @JsonPropertyDescription("Serving, Leaving, or the reason why it is not ready.")
        String state,

        @JsonPropertyDescription("What the origin knows it as.") @Nullable
        String cacheId,

        @JsonPropertyDescription("WriteBack, WriteAround, Draining or Unknown.")
        String mode,

        @JsonPropertyDescription("Bytes that only it has.") @Nullable
        Long dirtyBytes,

        @JsonPropertyDescription("Bytes that it holds.") @Nullable
        Long cachedBytes) {}
