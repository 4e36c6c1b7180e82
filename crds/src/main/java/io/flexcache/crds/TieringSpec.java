package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

public record TieringSpec(
        @Size(max = 24)
        @Pattern(Names.SIZE_PATTERN)
        @ValidationRule(
                value =
                        "type(self) == int ? self <= 1125899906842624 : !isQuantity(self) || quantity(self).compareTo(quantity('1Pi')) <= 0",
                message = "tiering.size must be at most 1Pi")
        @JsonPropertyDescription(
                "The volume's size, which may be a hundred times storage.size. Cold data moves to spec.bucket only if this is given.")
        @Nullable
        String size,

        @Default("7d")
        @Size(max = 32)
        @Pattern(Names.DURATION_PATTERN)
        @JsonPropertyDescription(
                "How long data goes unread before it is cold, from 1s to 9999d. A disk that fills makes it cold sooner.")
        @Nullable
        String after,

        @Default("false")
        @JsonPropertyDescription(
                "Whether to fetch all cold data, and all that a thin clone has from its source, as far as the disk has room.")
        boolean bringBack) {}
