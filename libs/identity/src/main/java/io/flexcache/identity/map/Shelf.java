package io.flexcache.identity.map;

import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Where a node keeps small, private files across restarts. Both calls block, and throw a {@code UserError} if the disk fails. */
public record Shelf(Function<String, Optional<byte[]>> reader, BiConsumer<String, byte[]> writer) {
    /** The empty map, if nothing was kept. */
    public Edition read(String name) {
        return reader.apply(name).map(Edition::decode).orElse(Edition.EMPTY);
    }

    public void write(String name, Edition edition) {
        writer.accept(name, edition.part(0, edition.size()));
    }
}
