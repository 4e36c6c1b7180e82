package io.flexcache.identity.map;

import io.flexcache.volume.Bytes;
import java.util.Arrays;

/** A map, with the bytes that it is stored and sent as. Any thread may call it. */
public final class Edition {
    public static final Edition EMPTY = of(IdentityMap.EMPTY);

    private final IdentityMap map;
    private final byte[] encoded;
    private final Bytes digest;

    private Edition(IdentityMap map, byte[] encoded) {
        this.map = map;
        this.encoded = encoded;
        digest = MapCodec.digest(encoded);
    }

    /** Throws a {@code UserError} for a map that is too large. */
    public static Edition of(IdentityMap map) {
        return new Edition(map, MapCodec.encode(map));
    }

    /** Takes the array over. Throws a {@code UserError} for bytes that are no map. */
    public static Edition decode(byte[] encoded) {
        return new Edition(MapCodec.decode(encoded), encoded);
    }

    public IdentityMap map() {
        return map;
    }

    /** Tells one map from another at every site. It is empty for an empty map. */
    public Bytes digest() {
        return digest;
    }

    public int size() {
        return encoded.length;
    }

    /** As many of the bytes from there on as there are, up to the length. */
    public byte[] part(long offset, int length) {
        int from = Math.clamp(offset, 0, encoded.length);
        return Arrays.copyOfRange(encoded, from, from + Math.min(length, encoded.length - from));
    }
}
