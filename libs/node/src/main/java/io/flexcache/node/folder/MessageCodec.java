package io.flexcache.node.folder;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import com.google.protobuf.Parser;
import io.flexcache.store.table.Codec;

/** Stores a peering message as a row's value. */
public final class MessageCodec {
    private MessageCodec() {}

    public static <M extends MessageLite> Codec<M> of(Parser<M> parser) {
        return new Codec<>(MessageLite::toByteArray, stored -> {
            try {
                return parser.parseFrom(stored);
            } catch (InvalidProtocolBufferException e) {
                throw new IllegalStateException("A stored row passed its checksum but cannot be read", e);
            }
        });
    }
}
