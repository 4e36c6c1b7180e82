package io.flexcache.peering.transport;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.protobuf.ByteString;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.trust.Authority;
import io.flexcache.peering.trust.Certificates;
import io.flexcache.peering.wire.PeeringGrpc;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.UserError;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.grpc.Codec;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.PublicKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/** The origin's end: it enrols caches and pairs their calls into links. Its state belongs to the loop. */
public final class PeeringServer implements AutoCloseable {
    private static final Duration PAIRING_TIME = Duration.ofSeconds(10);

    private record LinkName(PeerId peer, String name) {}

    private final InetSocketAddress address;
    private final Loop loop;
    private final Authority authority;
    private final Registrar registrar;
    private final Link.Acceptor acceptor;
    private final Traffic traffic;
    private final Map<LinkName, Accepted> halfOpen = new HashMap<>();
    private final Strangers strangers = new Strangers();
    private final EventLoopGroup threads = new NioEventLoopGroup(0, new DefaultThreadFactory("peering", true));
    private final Server server;
    private Authority.@Nullable Credentials credentials;

    public PeeringServer(
            InetSocketAddress address,
            Loop loop,
            Authority authority,
            Registrar registrar,
            Link.Acceptor acceptor,
            Traffic traffic) {
        this.address = address;
        this.loop = loop;
        this.authority = authority;
        this.registrar = registrar;
        this.acceptor = acceptor;
        this.traffic = traffic;
        server = NettyServerBuilder.forAddress(address)
                .channelFactory(strangers::newListener)
                .bossEventLoopGroup(threads)
                .workerEventLoopGroup(threads)
                .sslContext(Tls.forOrigin(this::credentials))
                .directExecutor()
                .compressorRegistry(Calls.COMPRESSORS)
                .decompressorRegistry(Calls.DECOMPRESSORS)
                .flowControlWindow(Calls.FLOW_WINDOW_BYTES)
                .maxInboundMessageSize(Protocol.MAX_MESSAGE_BYTES)
                .maxConcurrentCallsPerConnection(2)
                .permitKeepAliveTime(5, TimeUnit.SECONDS)
                .handshakeTimeout(PAIRING_TIME.toSeconds(), TimeUnit.SECONDS)
                .maxConnectionIdle(PAIRING_TIME.toSeconds(), TimeUnit.SECONDS)
                .addService(ServerServiceDefinition.builder(PeeringGrpc.getServiceDescriptor())
                        .addMethod(PeeringGrpc.getEnrolMethod(), (call, headers) -> enrol(call, headers))
                        .addMethod(
                                Calls.method(Lane.CONTROL), (call, headers) -> new Inbound(Lane.CONTROL, call, headers))
                        .addMethod(Calls.method(Lane.BULK), (call, headers) -> new Inbound(Lane.BULK, call, headers))
                        .build())
                .build();
    }

    public void start() {
        try {
            server.start();
        } catch (IOException e) {
            close();
            String reason =
                    String.valueOf(Optional.ofNullable(e.getCause()).orElse(e).getMessage());
            throw new UserError(
                    "Cannot listen for caches on %s:%d: %s. Choose another with --peering."
                            .formatted(address.getHostString(), address.getPort(), reason),
                    e);
        }
    }

    public InetSocketAddress address() {
        return (InetSocketAddress) server.getListenSockets().getFirst();
    }

    private synchronized Authority.Credentials credentials() {
        if (credentials == null || Certificates.isDue(credentials.chain().getFirst(), loop.now())) {
            credentials = authority.originCredentials(loop.now());
        }
        return credentials;
    }

    private static X509Certificate shownBy(ServerCall<?, ?> call) {
        try {
            return (X509Certificate) requireNonNull(call.getAttributes().get(Grpc.TRANSPORT_ATTR_SSL_SESSION))
                    .getPeerCertificates()[0];
        } catch (SSLPeerUnverifiedException e) {
            throw new IllegalStateException("The handshake requires a certificate", e);
        }
    }

    private ServerCall.Listener<Wire.EnrolRequest> enrol(
            ServerCall<Wire.EnrolRequest, Wire.EnrolReply> call, Metadata headers) {
        String encoding = headers.get(Calls.ENCODING);
        if (encoding != null && !encoding.equals(Codec.Identity.NONE.getMessageEncoding())) {
            // The few bytes that a stranger may send could unpack to a great many.
            call.close(Status.INVALID_ARGUMENT.withDescription("An enrolment cannot be compressed."), new Metadata());
            return new ServerCall.Listener<>() {};
        }
        call.request(1);
        return new ServerCall.Listener<>() {
            @Override
            public void onMessage(Wire.EnrolRequest request) {
                Futures.when(
                        loop.submit(() -> admit(shownBy(call), headers, Inodes.decode(request.getPassphrase()))),
                        reply -> {
                            call.sendHeaders(new Metadata());
                            call.sendMessage(reply);
                            call.close(Status.OK, new Metadata());
                        },
                        thrown -> call.close(
                                (thrown instanceof UserError ? Status.PERMISSION_DENIED : Status.UNAVAILABLE)
                                        .withDescription(thrown.getMessage()),
                                new Metadata()));
            }
        };
    }

    private CompletableFuture<Wire.EnrolReply> admit(X509Certificate shown, Metadata headers, Bytes passphrase) {
        PublicKey key = shown.getPublicKey();
        Optional<String> elsewhere = find(shown, headers).isEmpty() && passphrase.length() > 0
                ? Optional.empty()
                : registrar.whyNotHere(Certificates.fingerprint(key));
        if (elsewhere.isPresent()) {
            return failedFuture(new VolumeException(Failure.TRY_LATER, elsewhere.get()));
        }
        return registrar.enrol(Certificates.fingerprint(key), passphrase).thenApply(peer -> {
            Wire.EnrolReply.Builder reply = Wire.EnrolReply.newBuilder()
                    .setCertificate(ByteString.copyFrom(
                            Certificates.encoded(authority.certify(Certificates.CACHE, key, loop.now()))))
                    .setVolumeId(registrar.volumeId().toString())
                    .setPeer(peer.value());
            registrar
                    .eraForMirror(peer)
                    .ifPresent(era -> reply.setEra(era).setAuthority(ByteString.copyFrom(authority.save())));
            return reply.build();
        });
    }

    private Optional<PeerId> find(X509Certificate shown, Metadata headers) {
        Bytes key = Certificates.fingerprint(shown.getPublicKey());
        String claimed = String.valueOf(headers.get(Calls.PEER));
        return registrar.find(key).or(() -> {
            try {
                Certificates.check(shown, Certificates.CACHE, authority.certificate(), Certificates.issued(shown));
            } catch (CertificateException _) {
                return Optional.empty();
            }
            return claimed.matches("[0-9]{1,7}")
                    ? registrar.takeBack(key, new PeerId(Long.parseLong(claimed)), Certificates.issued(shown))
                    : Optional.empty();
        });
    }

    /** One call. It asks for more only as the loop takes messages, so a busy origin slows its caches. */
    private final class Inbound extends ServerCall.Listener<Wire.CacheMessage> {
        private static final int MESSAGES_AHEAD = 8;

        private final ServerCall<Wire.CacheMessage, Wire.OriginMessage> call;
        private final LaneCall<Wire.OriginMessage> sender;
        private @Nullable Accepted link;

        Inbound(Lane lane, ServerCall<Wire.CacheMessage, Wire.OriginMessage> call, Metadata headers) {
            this.call = call;
            call.setOnReadyThreshold(LaneCall.READY_BYTES);
            sender = new LaneCall<>(traffic, call::isReady, (message, compress) -> {
                call.setMessageCompression(compress);
                call.sendMessage(message);
            });
            X509Certificate certificate = shownBy(call);
            String name = String.valueOf(headers.get(Calls.LINK));
            try {
                Certificates.check(certificate, Certificates.CACHE, authority.certificate(), loop.now());
            } catch (CertificateException e) {
                call.close(Status.UNAUTHENTICATED.withDescription(e.getMessage()), new Metadata());
                return;
            }
            loop.execute(() -> {
                Optional<PeerId> peer = find(certificate, headers);
                Optional<String> elsewhere = registrar.whyNotHere(Certificates.fingerprint(certificate.getPublicKey()));
                if (elsewhere.isPresent()) {
                    call.close(Status.UNAVAILABLE.withDescription(elsewhere.get()), new Metadata());
                } else if (peer.isPresent()) {
                    join(new LinkName(peer.get(), name), lane);
                } else {
                    call.close(Status.PERMISSION_DENIED.withDescription(Protocol.REMOVED), new Metadata());
                }
            });
        }

        private void join(LinkName name, Lane lane) {
            strangers.admit(
                    call.getAttributes().get(Grpc.TRANSPORT_ATTR_LOCAL_ADDR),
                    call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR));
            link = halfOpen.computeIfAbsent(name, Accepted::new);
            link.attach(lane, call, sender);
            call.request(MESSAGES_AHEAD);
        }

        @Override
        public void onMessage(Wire.CacheMessage message) {
            traffic.received().addAndGet(message.getSerializedSize());
            loop.execute(() -> {
                call.request(1);
                if (link != null && link.listener != null) {
                    link.listener.received(message);
                }
            });
        }

        @Override
        public void onReady() {
            sender.wake();
        }

        @Override
        public void onHalfClose() {
            onCancel();
        }

        @Override
        public void onCancel() {
            loop.execute(() -> {
                if (link != null) {
                    link.broken();
                }
            });
        }
    }

    private final class Accepted implements Link<Wire.OriginMessage> {
        private final LinkName name;
        private final Map<Lane, ServerCall<Wire.CacheMessage, Wire.OriginMessage>> calls = new EnumMap<>(Lane.class);
        private final Map<Lane, LaneCall<Wire.OriginMessage>> senders = new EnumMap<>(Lane.class);
        private @Nullable Listener<Wire.CacheMessage> listener;

        Accepted(LinkName name) {
            this.name = name;
            loop.after(PAIRING_TIME, () -> {
                if (calls.size() < Lane.values().length) {
                    close();
                }
            });
        }

        void attach(
                Lane lane,
                ServerCall<Wire.CacheMessage, Wire.OriginMessage> call,
                LaneCall<Wire.OriginMessage> sender) {
            if (calls.putIfAbsent(lane, call) != null) {
                call.close(Status.ALREADY_EXISTS, new Metadata());
                return;
            }
            senders.put(lane, sender);
            if (calls.size() == Lane.values().length) {
                halfOpen.remove(name);
                // The headers tell the cache that both lanes are up.
                calls.values().forEach(each -> {
                    each.setCompression(Calls.ZSTD);
                    each.sendHeaders(new Metadata());
                });
                listener = acceptor.accept(name.peer, this);
                listener.opened();
            }
        }

        @Override
        public void send(Lane lane, Wire.OriginMessage message) {
            requireNonNull(senders.get(lane)).send(message);
        }

        @Override
        public CompletableFuture<Void> drained(Lane lane) {
            return requireNonNull(senders.get(lane)).drained(loop);
        }

        @Override
        public void close() {
            listener = null;
            halfOpen.remove(name, this);
            calls.forEach((lane, call) -> requireNonNull(senders.get(lane))
                    .end(() ->
                            call.close(Status.ABORTED.withDescription("the origin closed the link"), new Metadata())));
        }

        void broken() {
            Listener<Wire.CacheMessage> last = listener;
            close();
            if (last != null) {
                last.closed("the connection ended", false);
            }
        }
    }

    @Override
    public void close() {
        try {
            server.shutdownNow().awaitTermination(5, TimeUnit.SECONDS);
            threads.shutdownGracefully(0, 5, TimeUnit.SECONDS).await(5, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
