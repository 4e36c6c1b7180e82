package io.flexcache.peering.transport;

import static java.util.Objects.requireNonNull;

import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.Authority;
import io.flexcache.peering.trust.CacheKeys;
import io.flexcache.peering.trust.Certificates;
import io.flexcache.peering.trust.Offer;
import io.flexcache.peering.wire.PeeringGrpc;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.MetadataUtils;
import java.net.InetSocketAddress;
import java.nio.channels.UnresolvedAddressException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Gets a cache its certificate, the first time and each time after. Its calls block. */
public final class Enroller {
    private static final Duration CALL_TIME = Duration.ofSeconds(10);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(250);

    private Enroller() {}

    /** Keeps trying the offers, one for each address of the origin, for as long as the patience lasts. */
    public static CacheKeys enrol(CacheKeys keys, List<Offer> offers, Duration patience) {
        return enrolAsAnything(keys, offers, patience).keys();
    }

    /**
     * What an enrolment gives.
     *
     * @param authority only if the offer was for a mirror
     */
    public record Enrolled(CacheKeys keys, Optional<Authority> authority, long era) {}

    /** The same, with what a mirror is told. */
    public static Enrolled enrolAsAnything(CacheKeys keys, List<Offer> offers, Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        for (int attempt = 0; ; attempt++) {
            Offer offer = offers.get(attempt % offers.size());
            try {
                return ask(keys, offer);
            } catch (StatusRuntimeException e) {
                if (isRefusal(e.getStatus()) || distrust(e.getStatus()) != null || System.nanoTime() - deadline > 0) {
                    throw new UserError(
                            "Cannot enrol with the origin at %s: %s".formatted(offer.address(), reason(e.getStatus())),
                            e);
                }
            }
            LockSupport.parkNanos(RETRY_PAUSE.toNanos());
        }
    }

    /** The key itself is the proof, so this works after the certificate has ended. */
    static CacheKeys renew(CacheKeys keys, Address address) {
        return ask(keys, new Offer(address, requireNonNull(keys.enrolment()).authority(), Bytes.EMPTY))
                .keys();
    }

    private static Enrolled ask(CacheKeys keys, Offer offer) {
        ManagedChannel channel = channel(keys, offer.authority(), offer.address());
        try {
            Wire.EnrolReply reply = PeeringGrpc.newBlockingStub(channel)
                    .withInterceptors(MetadataUtils.newAttachHeadersInterceptor(headers(keys)))
                    .withDeadlineAfter(CALL_TIME)
                    .enrol(Wire.EnrolRequest.newBuilder()
                            .setPassphrase(Inodes.encode(offer.passphrase()))
                            .build());
            var certified = new CacheKeys(
                    keys.key(),
                    Certificates.certificate(reply.getCertificate().toByteArray()),
                    new CacheKeys.Enrolment(
                            UUID.fromString(reply.getVolumeId()),
                            new PeerId(reply.getPeer()),
                            offer.authority(),
                            offer.address()));
            return new Enrolled(
                    certified,
                    Optional.of(reply.getAuthority())
                            .filter(saved -> !saved.isEmpty())
                            .map(saved -> Authority.load(saved.toByteArray())),
                    reply.getEra());
        } finally {
            channel.shutdownNow();
        }
    }

    static Metadata headers(CacheKeys keys) {
        var headers = new Metadata();
        if (keys.enrolment() != null) {
            headers.put(Calls.PEER, Long.toString(keys.enrolment().peer().value()));
        }
        return headers;
    }

    /** A connection of its own. */
    static ManagedChannel channel(CacheKeys keys, Bytes authority, Address address) {
        return NettyChannelBuilder.forAddress(new InetSocketAddress(address.host(), address.port()))
                .overrideAuthority("flexcache-origin")
                .sslContext(Tls.forCache(keys.credentials(), authority, Instant::now))
                .directExecutor()
                .disableRetry()
                // Renewals show only that the control connection lives.
                .keepAliveTime(10, TimeUnit.SECONDS)
                .keepAliveTimeout(30, TimeUnit.SECONDS)
                .compressorRegistry(Calls.COMPRESSORS)
                .decompressorRegistry(Calls.DECOMPRESSORS)
                .flowControlWindow(Calls.FLOW_WINDOW_BYTES)
                .maxInboundMessageSize(Protocol.MAX_MESSAGE_BYTES)
                .build();
    }

    /** A status comes only after the handshake, so it is the origin's word. A wrong certificate can be anybody's. */
    static boolean isRefusal(Status status) {
        return status.getCode() == Status.Code.PERMISSION_DENIED;
    }

    private static @Nullable CertificateException distrust(Status status) {
        for (Throwable cause = status.getCause(); cause != null; cause = cause.getCause()) {
            if (cause instanceof CertificateException distrusted) {
                return distrusted;
            }
        }
        return null;
    }

    /** One line for a person. */
    static String reason(Status status) {
        Throwable cause = distrust(status) != null ? distrust(status) : status.getCause();
        String text = cause instanceof UnresolvedAddressException
                ? "its name does not resolve"
                : status.getCode() == Status.Code.DEADLINE_EXCEEDED
                        ? "it does not answer"
                        : cause != null && cause.getMessage() != null ? cause.getMessage() : status.getDescription();
        return Bytes.of(text == null ? status.getCode().name() : text).toString();
    }
}
