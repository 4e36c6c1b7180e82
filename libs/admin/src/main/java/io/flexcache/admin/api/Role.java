package io.flexcache.admin.api;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** The two kinds of node. */
public enum Role {
    ORIGIN,
    CACHE;

    @JsonValue
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
