package io.flexcache.nfs.testing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.nfs.nlm.LockResult;
import io.flexcache.nfs.nlm.NlmProgram;
import io.flexcache.nfs.nlm.Procedure;
import io.flexcache.nfs.nlm.StatusProgram;
import io.flexcache.nfs.portmap.Mapping;
import io.flexcache.nfs.portmap.PortmapProgram;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** What a client's address serves: a portmapper, a lock manager that takes callbacks, and a status monitor. */
public final class ClientMachine {
    /** A call from the server, with its arguments. */
    public record Heard(int procedure, InetAddress from, XdrReader arguments) {}

    private static final int MAX_ATTEMPTS = 20;

    public final InetAddress address;
    public final int portmapPort;

    private final BlockingQueue<Heard> lockCalls = new LinkedBlockingQueue<>();
    private final BlockingQueue<Heard> notifications = new LinkedBlockingQueue<>();

    /** The answers to GRANTED, in order; after them it accepts. An empty one hangs up. */
    public final Queue<CompletableFuture<Optional<LockResult>>> answers = new ConcurrentLinkedQueue<>();

    /** Below the ephemeral range, so that no outgoing connection has the same port at another machine's address. */
    public static ClientMachine atAnyPort(Transport transport, String host) {
        for (int attempt = 1; ; attempt++) {
            try {
                return new ClientMachine(
                        transport, host, ThreadLocalRandom.current().nextInt(10_000, 12_000));
            } catch (UncheckedIOException taken) {
                if (attempt == MAX_ATTEMPTS) {
                    throw taken;
                }
            }
        }
    }

    public ClientMachine(Transport transport, String host, int port) {
        address = InetAddress.ofLiteral(host);
        try {
            List<Program> programs = List.of(
                    new Listener(NlmProgram.NUMBER, NlmProgram.VERSION, call -> hearLockCall(transport, call)),
                    new Listener(StatusProgram.NUMBER, StatusProgram.VERSION, call -> {
                        notifications.add(heard(call));
                        return Futures.DONE;
                    }));
            int own = transport
                    .listen(new InetSocketAddress(address, 0), programs, _ -> true)
                    .getPort();
            List<Mapping> table = programs.stream()
                    .map(each -> new Mapping(each.number(), each.version(), true, own))
                    .toList();
            // It names another host, which the server must not heed.
            List<Program> portmapper = PortmapProgram.versions(table, InetAddress.ofLiteral("127.0.0.99"));
            portmapPort = transport
                    .listen(new InetSocketAddress(address, port), portmapper, _ -> true)
                    .getPort();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static Heard heard(Call call) {
        XdrReader in = call.arguments();
        return new Heard(call.procedure(), call.peer(), XdrReader.of(in.fixed(in.remaining())));
    }

    private CompletableFuture<?> hearLockCall(Transport transport, Call call) {
        lockCalls.add(heard(call));
        if (call.procedure() != Procedure.GRANTED.number()) {
            // Messages and their results get no reply.
            return new CompletableFuture<>();
        }
        return transport
                .onLoop(requireNonNullElse(answers.poll(), completedFuture(Optional.of(LockResult.GRANTED))))
                .thenAccept(answer -> answer.ifPresentOrElse(
                        result -> call.reply().bytes(Bytes.EMPTY).int32(result.code()), call.connection()::close));
    }

    public Heard nextLockCall() {
        return next(lockCalls);
    }

    public Heard nextNotification() {
        return next(notifications);
    }

    public boolean hasHeardNothing() {
        return lockCalls.isEmpty() && notifications.isEmpty();
    }

    private static Heard next(BlockingQueue<Heard> calls) {
        try {
            return requireNonNull(calls.poll(30, TimeUnit.SECONDS), "the server did not call");
        } catch (InterruptedException interrupted) {
            throw new IllegalStateException(interrupted);
        }
    }

    private record Listener(int number, int version, Function<Call, CompletableFuture<?>> action) implements Program {
        @Override
        public int procedures() {
            return Procedure.FREE_ALL.number();
        }

        @Override
        public CompletableFuture<?> serve(Call call) {
            return action.apply(call);
        }
    }
}
