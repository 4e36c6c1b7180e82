package io.flexcache.admin.text;

import io.flexcache.volume.Bytes;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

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

    /** The items of a list with commas between, without those that are empty. */
    public static List<String> list(String text) {
        return Stream.of(text.split(",", -1))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    /** The names in a path, without those that are empty. */
    public static List<Bytes> names(String path) {
        return Stream.of(path.split("/"))
                .filter(name -> !name.isEmpty())
                .map(Bytes::of)
                .toList();
    }
}
