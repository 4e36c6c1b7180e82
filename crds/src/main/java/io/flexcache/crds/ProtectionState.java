package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parts of an origin's status about its backups, its cold data and its being a mirror. */
public final class ProtectionState {
    private ProtectionState() {}

    public record Backups(
            @JsonPropertyDescription("The newest backup that is known to be whole.") @Nullable
            String last,

            @JsonPropertyDescription("The moment that it shows.") @Nullable
            String lastTaken,

            @JsonPropertyDescription("What is under way, and how far it is.") @Nullable
            String progress) {}

    public record Tiering(
            @JsonPropertyDescription("The data that only a bucket has.")
            long coldBytes,

            @JsonPropertyDescription("The rest, and the index.")
            long diskUsedBytes,

            @JsonPropertyDescription("Other prefixes that cold data is read from, as by a thin clone.")
            List<String> sources) {}

    public record Mirror(
            @JsonPropertyDescription("Copying, Following, Disconnected, Promoting, Primary or Fenced.")
            String state,

            @JsonPropertyDescription("How old a mirror's state is.") @Nullable
            Long lagSeconds,

            @JsonPropertyDescription("The mirrors that follow this origin.")
            List<String> followers) {}
}
