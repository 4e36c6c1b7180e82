package io.flexcache.store.table;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** How a row's value is stored. */
public record Codec<V>(Function<V, byte[]> encode, Function<byte[], V> decode) {
    public static final Codec<Long> NUMBER = of((number, out) -> out.number(number), Decoder::number);
    public static final Codec<Instant> TIME = of((time, out) -> out.time(time), Decoder::time);
    public static final Codec<Empty> EMPTY = new Codec<>(_ -> new byte[0], _ -> Empty.VALUE);

    /** UTF-8, without a length. */
    public static final Codec<String> TEXT = new Codec<>(
            text -> text.getBytes(StandardCharsets.UTF_8), bytes -> new String(bytes, StandardCharsets.UTF_8));

    /** The value of a row that says all by being there. */
    public enum Empty {
        VALUE
    }

    /** For a value that is a row of fields. */
    public static <V> Codec<V> of(BiConsumer<V, Encoder> write, Function<Decoder, V> read) {
        return new Codec<>(
                value -> {
                    var out = new Encoder();
                    write.accept(value, out);
                    return out.toArray();
                },
                stored -> read.apply(new Decoder(stored)));
    }
}
