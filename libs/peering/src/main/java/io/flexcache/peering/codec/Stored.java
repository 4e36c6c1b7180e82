package io.flexcache.peering.codec;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;

/** Messages that a node keeps in its own store. */
public final class Stored {
    private Stored() {}

    public static <M> M parse(Parser<M> parser, byte[] bytes) {
        try {
            return parser.parseFrom(bytes);
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException("A stored row passed its checksum but cannot be read", e);
        }
    }
}
