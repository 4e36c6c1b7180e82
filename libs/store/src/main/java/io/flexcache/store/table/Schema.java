package io.flexcache.store.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Declares one owner's tables and cells, and refuses two whose keys could meet. A prefix is written as a letter and perhaps
 * a number, as in "J 1". The store has the capitals and a node the small letters, so those two cannot meet either.
 */
public final class Schema {
    /** One declaration, as docs/formats.md shows it. */
    public record Line(String key, String value) {}

    private static final class Taken {
        final String name;
        final byte[] prefix;
        final boolean isTable;

        Taken(String name, byte[] prefix, boolean isTable) {
            this.name = name;
            this.prefix = prefix;
            this.isTable = isTable;
        }

        boolean covers(Taken other) {
            return isTable ? Keys.startsWith(other.prefix, prefix) : Arrays.equals(other.prefix, prefix);
        }
    }

    private final Pattern prefixes;
    private final List<Taken> taken = new ArrayList<>();
    private final List<Line> lines = new ArrayList<>();

    private Schema(String letters) {
        prefixes = Pattern.compile("(" + letters + ")(?: (\\d))?");
    }

    public static Schema ofStore() {
        return new Schema("[A-Z]");
    }

    public static Schema ofNode() {
        return new Schema("[a-z]");
    }

    /** {@code meaning} names the value's fields in their stored order. */
    public <V> Cell<V> cell(String prefix, Codec<V> value, String meaning) {
        return new Cell<>(declare(prefix, "", meaning), value);
    }

    public <K, V> Table<K, V> table(String prefix, KeyCodec<K> key, Codec<V> value, String meaning) {
        return table(prefix, key, value.encode(), (_, stored) -> value.decode().apply(stored), meaning);
    }

    /** For a value that is not whole without its key. */
    public <K, V> Table<K, V> table(
            String prefix,
            KeyCodec<K> key,
            Function<V, byte[]> encode,
            BiFunction<K, byte[], V> decode,
            String meaning) {
        return new Table<>(declare(prefix, key.parts(), meaning), key, encode, decode);
    }

    /** A cell at the number 0 of a table whose keys start at 1. A scan of that table must start at 1 too. */
    public <V> Cell<V> head(Table<?, ?> table, Codec<V> value, String meaning) {
        byte[] key = table.prefix(0);
        lines.add(new Line("`" + (char) key[0] + "` 0", meaning));
        return new Cell<>(key, value);
    }

    /** Keeps a key free for a row that is written beneath the tables. */
    public void reserve(String prefix, String meaning) {
        declare(prefix, "", meaning);
    }

    private byte[] declare(String name, String parts, String meaning) {
        Matcher spelled = prefixes.matcher(name);
        if (!spelled.matches()) {
            throw new IllegalArgumentException("The prefix \"%s\" does not match %s".formatted(name, prefixes));
        }
        String number = spelled.group(2);
        byte[] prefix = Keys.of(
                new byte[] {(byte) name.charAt(0)},
                number == null ? new long[0] : new long[] {Long.parseLong(number)},
                new byte[0]);
        var declared = new Taken(name, prefix, !parts.isEmpty());
        for (Taken earlier : taken) {
            if (earlier.covers(declared) || declared.covers(earlier)) {
                throw new IllegalArgumentException(
                        "The keys of \"%s\" clash with those of \"%s\"".formatted(name, earlier.name));
            }
        }
        taken.add(declared);
        String rest = number == null ? parts : parts.isEmpty() ? number : number + ", " + parts;
        lines.add(new Line(("`" + spelled.group(1) + "` " + rest).strip(), meaning));
        return prefix;
    }

    /** In the order of their declaration. */
    public List<Line> lines() {
        return List.copyOf(lines);
    }
}
