package io.flexcache.replication.talk;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.peering.trust.Address;
import io.flexcache.store.table.Encoder;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.thirdparty.io.grpc.CallOptions;
import org.apache.ratis.thirdparty.io.grpc.ClientCall;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.netty.handler.ssl.SslContext;
import org.jspecify.annotations.Nullable;

/** Calls other replicas. Each topic has a connection of its own, so that a report never waits behind data. Any thread may call it. */
public final class Dialer implements AutoCloseable {
    private static final Duration KEEP_ALIVE = Duration.ofSeconds(10);

    private record Line(Address address, Topic topic) {}

    private final SslContext tls;
    private final Map<Line, ManagedChannel> channels = new ConcurrentHashMap<>();

    public Dialer(Secret secret) {
        tls = secret.forClient();
    }

    /** One request and its answer. */
    public byte[] ask(Address address, Topic topic, Encoder request, Duration patience) throws IOException {
        try (Pipe pipe = open(address, topic, request)) {
            return pipe.receive(patience);
        }
    }

    /** It does not wait for the connection. */
    public Pipe open(Address address, Topic topic, Encoder request) {
        var line = new Line(address, topic);
        ManagedChannel channel = channels.computeIfAbsent(line, _ -> connect(address));
        ClientCall<byte[], byte[]> call = channel.newCall(topic.method(), CallOptions.DEFAULT);
        var pipe = new Pipe(new Calling(call));
        call.start(
                new ClientCall.Listener<>() {
                    @Override
                    public void onMessage(byte[] message) {
                        pipe.arrived(message);
                    }

                    @Override
                    public void onReady() {
                        pipe.wake();
                    }

                    @Override
                    public void onClose(Status status, Metadata trailers) {
                        // A new channel dials at once, and looks the name up again. This one would back off for
                        // minutes.
                        if (status.getCode() == Status.Code.UNAVAILABLE && channels.remove(line, channel)) {
                            channel.shutdown();
                        }
                        pipe.ended(reason(status));
                    }
                },
                new Metadata());
        call.request(Pipe.WINDOW);
        call.sendMessage(request.toArray());
        return pipe;
    }

    private ManagedChannel connect(Address address) {
        return NettyChannelBuilder.forAddress(address.host(), address.port())
                .proxyDetector(_ -> null)
                .sslContext(tls)
                .withOption(org.apache.ratis.thirdparty.io.netty.channel.ChannelOption.CONNECT_TIMEOUT_MILLIS, 2000)
                .maxInboundMessageSize(Desk.MAX_MESSAGE_BYTES)
                .keepAliveTime(KEEP_ALIVE.toSeconds(), TimeUnit.SECONDS)
                .keepAliveTimeout(KEEP_ALIVE.toSeconds(), TimeUnit.SECONDS)
                .disableRetry()
                .build();
    }

    private static String reason(Status status) {
        String reason = requireNonNullElse(
                status.getDescription(),
                status.isOk() ? "it has ended the call" : status.getCode().name());
        for (Throwable cause = status.getCause();
                cause != null && !reason.equals(SameKey.REFUSAL);
                cause = cause.getCause()) {
            reason = requireNonNullElse(cause.getMessage(), reason);
        }
        return reason.lines().findFirst().orElse(reason);
    }

    private record Calling(ClientCall<byte[], byte[]> call) implements Pipe.End {
        @Override
        public void send(byte[] message) {
            call.sendMessage(message);
        }

        @Override
        public boolean isReady() {
            return call.isReady();
        }

        @Override
        public void request(int messages) {
            call.request(messages);
        }

        @Override
        public void close(@Nullable String why) {
            call.cancel(requireNonNullElse(why, "the call was closed"), null);
        }
    }

    @Override
    public void close() {
        channels.values().forEach(ManagedChannel::shutdownNow);
    }
}
