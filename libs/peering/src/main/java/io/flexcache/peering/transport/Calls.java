package io.flexcache.peering.transport;

import com.github.luben.zstd.RecyclingBufferPool;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import io.flexcache.peering.Lane;
import io.flexcache.peering.wire.PeeringGrpc;
import io.flexcache.peering.wire.Wire;
import io.grpc.Codec;
import io.grpc.CompressorRegistry;
import io.grpc.DecompressorRegistry;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** What both ends set on their calls. */
final class Calls {
    /** The number that the caller was enrolled under, for an origin that has lost its record of that. */
    static final Metadata.Key<String> PEER = Metadata.Key.of("flexcache-peer", Metadata.ASCII_STRING_MARSHALLER);

    /** Pairs a link's two calls. */
    static final Metadata.Key<String> LINK = Metadata.Key.of("flexcache-link", Metadata.ASCII_STRING_MARSHALLER);

    /** Names the compression of a call's messages. */
    static final Metadata.Key<String> ENCODING = Metadata.Key.of("grpc-encoding", Metadata.ASCII_STRING_MARSHALLER);

    static final String ZSTD = "zstd";
    static final int FLOW_WINDOW_BYTES = 32 << 20;
    static final CompressorRegistry COMPRESSORS = CompressorRegistry.newEmptyInstance();
    static final DecompressorRegistry DECOMPRESSORS =
            DecompressorRegistry.getDefaultInstance().with(new Zstd(), true);

    static {
        COMPRESSORS.register(Codec.Identity.NONE);
        COMPRESSORS.register(new Zstd());
    }

    private Calls() {}

    static MethodDescriptor<Wire.CacheMessage, Wire.OriginMessage> method(Lane lane) {
        return lane == Lane.CONTROL ? PeeringGrpc.getControlMethod() : PeeringGrpc.getBulkMethod();
    }

    /** At its fastest level Zstandard gives up early on a block that does not compress, and sends it as it is. */
    private static final class Zstd implements Codec {
        @Override
        public String getMessageEncoding() {
            return ZSTD;
        }

        @Override
        public OutputStream compress(OutputStream out) throws IOException {
            return new ZstdOutputStreamNoFinalizer(out, RecyclingBufferPool.INSTANCE, 1);
        }

        @Override
        public InputStream decompress(InputStream in) throws IOException {
            return new ZstdInputStreamNoFinalizer(in, RecyclingBufferPool.INSTANCE);
        }
    }
}
