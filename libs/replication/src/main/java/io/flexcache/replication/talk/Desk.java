package io.flexcache.replication.talk;

import io.flexcache.store.table.Decoder;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.Server;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.ServerServiceDefinition;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyServerBuilder;
import org.jspecify.annotations.Nullable;

/** Answers other replicas' calls, each on a thread of its own. Any thread may call it. */
public final class Desk {
    public static final Duration PATIENCE = Duration.ofSeconds(30);

    static final int MAX_MESSAGE_BYTES = 64 << 20;

    private static final Logger LOG = Logger.getLogger(Desk.class.getName());
    private static final int MAX_CALLS_PER_CONNECTION = 8192;

    /** What it throws is the caller's refusal. */
    public interface Handler {
        void serve(Decoder request, Pipe pipe) throws IOException;
    }

    /** A handler that has one answer. */
    public interface Answer {
        byte[] to(Decoder request) throws IOException;
    }

    private final Map<Topic, Handler> handlers = new ConcurrentHashMap<>();

    public void serve(Topic topic, Handler handler) {
        handlers.put(topic, handler);
    }

    public void answer(Topic topic, Answer answer) {
        serve(topic, (request, pipe) -> pipe.send(answer.to(request), PATIENCE));
    }

    /** Adds it to a server, such as Ratis's. */
    public NettyServerBuilder addTo(NettyServerBuilder server) {
        ServerServiceDefinition.Builder service = ServerServiceDefinition.builder(Topic.SERVICE);
        for (Topic topic : Topic.values()) {
            service.addMethod(topic.method(), (call, _) -> accept(topic, call));
        }
        return server.addService(service.build())
                .maxInboundMessageSize(MAX_MESSAGE_BYTES)
                .maxConcurrentCallsPerConnection(MAX_CALLS_PER_CONNECTION)
                .permitKeepAliveTime(1, TimeUnit.SECONDS)
                .keepAliveTime(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    /** Serves without Ratis, until what it gives is run. That returns once the port is free. */
    public Runnable listen(InetSocketAddress address, Secret secret) throws IOException {
        Server server = addTo(NettyServerBuilder.forAddress(address))
                .sslContext(secret.forServer())
                .build()
                .start();
        return () -> {
            try {
                server.shutdownNow().awaitTermination();
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
            }
        };
    }

    private ServerCall.Listener<byte[]> accept(Topic topic, ServerCall<byte[], byte[]> call) {
        var pipe = new Pipe(new Called(call));
        call.sendHeaders(new Metadata());
        call.request(Pipe.WINDOW);
        Thread.ofVirtual().name("replica-call").start(() -> run(topic, pipe));
        return new ServerCall.Listener<>() {
            @Override
            public void onMessage(byte[] message) {
                pipe.arrived(message);
            }

            @Override
            public void onReady() {
                pipe.wake();
            }

            @Override
            public void onCancel() {
                pipe.ended("the caller has gone");
            }
        };
    }

    private void run(Topic topic, Pipe pipe) {
        try {
            var request = new Decoder(pipe.receive(PATIENCE));
            Handler handler = handlers.get(topic);
            if (handler == null) {
                throw new IOException("it cannot answer that at present");
            }
            handler.serve(request, pipe);
            pipe.close();
        } catch (IOException | UserError e) {
            pipe.refuse(String.valueOf(e.getMessage()));
        } catch (RuntimeException e) {
            LOG.log(Level.WARNING, "Another replica's call failed", e);
            pipe.refuse(e.toString());
        }
    }

    private record Called(ServerCall<byte[], byte[]> call) implements Pipe.End {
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
            call.close(why == null ? Status.OK : Status.FAILED_PRECONDITION.withDescription(why), new Metadata());
        }
    }
}
