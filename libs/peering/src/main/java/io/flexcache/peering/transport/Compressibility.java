package io.flexcache.peering.transport;

import com.github.luben.zstd.Zstd;
import com.google.protobuf.ByteString;
import com.google.protobuf.MessageLite;
import io.flexcache.peering.wire.Wire;
import java.util.stream.Stream;

/** Tells from a few samples whether a message is worth compressing. Any thread may call it. */
final class Compressibility {
    private static final int LEAST_BYTES = 2048;
    private static final int SAMPLES = 4;
    private static final int SAMPLE_BYTES = 2048;

    private Compressibility() {}

    /** Names and attributes always compress, so only a message that is mostly files' data is sampled. */
    static boolean isWorthIt(MessageLite message) {
        int bytes = message.getSerializedSize();
        if (bytes < LEAST_BYTES) {
            return false;
        }
        ByteString data = ByteString.copyFrom(dataIn(message).toList());
        if (data.size() < bytes / 10 * 9) {
            return true;
        }
        int samples = Math.clamp(data.size() / (4 * SAMPLE_BYTES), 1, SAMPLES);
        int length = Math.min(data.size(), SAMPLE_BYTES);
        var sampled = new byte[samples * length];
        for (int i = 0; i < samples; i++) {
            int start = i * (data.size() / samples);
            data.substring(start, start + length).copyTo(sampled, i * length);
        }
        return Zstd.compress(sampled, 1).length < sampled.length - sampled.length / 32;
    }

    private static Stream<ByteString> dataIn(MessageLite message) {
        return switch (message) {
            case Wire.CacheMessage sent when sent.hasPacing() -> partIn(sent.getPacing());
            case Wire.OriginMessage sent when sent.hasPacing() -> partIn(sent.getPacing());
            case Wire.CacheMessage sent
            when sent.hasForward() ->
                Stream.of(sent.getForward().getMutation().getWrite().getData());
            case Wire.CacheMessage sent ->
                sent.getFlush().getChangesList().stream()
                        .flatMap(change -> change.getEffectsList().stream())
                        .map(effect -> effect.getWrite().getData());
            case Wire.OriginMessage sent ->
                sent.getData().getPiecesList().stream().map(Wire.Data.Piece::getData);
            default -> Stream.empty();
        };
    }

    private static Stream<ByteString> partIn(Wire.Pacing pacing) {
        return Stream.of(pacing.getPart(), pacing.getLastPart());
    }
}
