package io.flexcache.replication.talk;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.apache.ratis.thirdparty.io.grpc.MethodDescriptor;

/** What one replica may ask of another. Each is a gRPC method of its name. */
public enum Topic {
    REPORT,
    JOIN,
    SEGMENTS,
    DIGESTS,
    READ,
    CUT,
    LATEST,
    CHECK,
    CONNECTION,
    DATAGRAM,
    ADMIN;

    static final String SERVICE = "flexcache.Replica";

    private static final class AsItIs implements MethodDescriptor.Marshaller<byte[]> {
        @Override
        public InputStream stream(byte[] message) {
            return new ByteArrayInputStream(message);
        }

        @Override
        public byte[] parse(InputStream message) {
            try {
                return message.readAllBytes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    MethodDescriptor<byte[], byte[]> method() {
        return MethodDescriptor.newBuilder(new AsItIs(), new AsItIs())
                .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
                .setFullMethodName(MethodDescriptor.generateFullMethodName(SERVICE, name()))
                .build();
    }
}
