package io.flexcache.admin.text;

import java.util.Locale;
import java.util.Optional;

/** Values as people type or paste them. */
public final class Typed {
    private Typed() {}

    /** Without the spaces around it, the unbreakable ones that come with pasted text among them. */
    public static String stripped(String text) {
        return text.replace('\u00a0', ' ').replace('\u202f', ' ').strip();
    }

    /** Empty for a word that means neither. */
    public static Optional<Boolean> truth(String text) {
        return switch (stripped(text).toLowerCase(Locale.ROOT)) {
            case "true", "yes", "y", "on", "enabled", "1" -> Optional.of(true);
            case "false", "no", "n", "off", "disabled", "0" -> Optional.of(false);
            default -> Optional.empty();
        };
    }
}
