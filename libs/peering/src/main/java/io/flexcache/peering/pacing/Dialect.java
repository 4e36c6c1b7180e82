package io.flexcache.peering.pacing;

import com.google.protobuf.Parser;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What pacing needs to know of one end's messages.
 *
 * @param agrees whether it is a greeting that offers pacing
 * @param overtakes whether it is small and may pass those that wait
 */
record Dialect<M>(
        Parser<M> parser,
        Function<Wire.Pacing.Builder, M> wrap,
        Predicate<M> isPacing,
        Function<M, Wire.Pacing> unwrap,
        Predicate<M> agrees,
        Predicate<M> overtakes) {
    static final Dialect<Wire.CacheMessage> CACHE = new Dialect<>(
            Wire.CacheMessage.parser(),
            pacing -> Wire.CacheMessage.newBuilder().setPacing(pacing).build(),
            Wire.CacheMessage::hasPacing,
            Wire.CacheMessage::getPacing,
            message -> message.getHello().getCapabilitiesList().contains(Protocol.PACED),
            message -> message.hasExtension() || message.hasFetch());

    static final Dialect<Wire.OriginMessage> ORIGIN = new Dialect<>(
            Wire.OriginMessage.parser(),
            pacing -> Wire.OriginMessage.newBuilder().setPacing(pacing).build(),
            Wire.OriginMessage::hasPacing,
            Wire.OriginMessage::getPacing,
            message -> message.getWelcome().getCapabilitiesList().contains(Protocol.PACED),
            Wire.OriginMessage::hasExtension);
}
