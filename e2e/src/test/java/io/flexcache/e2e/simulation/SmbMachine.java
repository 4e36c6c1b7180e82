package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.FileService;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.testkit.World;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** One client machine, with one tree at a site's file service. It keeps what it is told, and acknowledges nothing unasked. */
final class SmbMachine implements Tree {
    /** A break of a lease. */
    record Break(int key, int from, int to) {}

    /** A handle, with the lease and the contexts that came with it. */
    record Handle(FileId id, int lease, Map<String, ByteBuffer> contexts) {}

    final List<Break> breaks = new ArrayList<>();
    final UUID guid;
    private final World world;
    private final Loop loop;
    private final FileService service;
    private final int uid;
    boolean readOnly;

    SmbMachine(World world, Loop loop, FileService service, UUID guid, int uid) {
        this.world = world;
        this.loop = loop;
        this.service = service;
        this.guid = guid;
        this.uid = uid;
    }

    /** A request, and its reply once there is one. */
    final class Call implements Request {
        final CompletableFuture<Reply> reply;
        private final Command command;
        private final ByteBuffer message;
        private Runnable cancel = () -> {};

        private Call(Command command, ByteBuffer body) {
            this.command = command;
            message = ByteBuffer.allocate(HEADER_BYTES + body.remaining())
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .position(HEADER_BYTES)
                    .put(body)
                    .flip();
            reply = new CompletableFuture<>();
            loop.execute(() -> Futures.when(service.handle(this), reply::complete, reply::completeExceptionally));
        }

        Status status() {
            return world.await(reply).status();
        }

        /** The body of a reply that must be a success. */
        ByteBuffer body() {
            assertThat(status()).isEqualTo(Status.SUCCESS);
            var whole = new Out();
            reply.join().parts().forEach(part -> whole.bytes(In.bytes(part, part.position(), part.remaining())));
            return whole.toBuffer();
        }

        Handle handle() {
            ByteBuffer body = body();
            Map<String, ByteBuffer> contexts = new HashMap<>();
            for (int at = 88; at < body.limit(); at = body.getInt(at) == 0 ? body.limit() : at + body.getInt(at)) {
                contexts.put(
                        Bytes.of(In.bytes(body, at + 16, 4)).toString(), In.part(body, at + 24, body.getInt(at + 12)));
            }
            return new Handle(
                    new FileId(body.getLong(64), body.getLong(72)),
                    contexts.containsKey("RqLs") ? contexts.get("RqLs").getInt(16) : 0,
                    contexts);
        }

        void cancel() {
            loop.execute(() -> cancel.run());
        }

        @Override
        public Command command() {
            return command;
        }

        @Override
        public Tree tree() {
            return SmbMachine.this;
        }

        @Override
        public ByteBuffer message() {
            return message;
        }

        @Override
        public FileId fileId(int index) {
            return new FileId(message.getLong(index), message.getLong(index + 8));
        }

        @Override
        public void opened(FileId id) {}

        @Override
        public boolean isReplay() {
            return true;
        }

        @Override
        public boolean isLast() {
            return true;
        }

        @Override
        public void willWait(Runnable cancelled) {
            cancel = cancelled;
        }
    }

    Call send(SmbMessage message) {
        return new Call(message.command(), message.body().toBuffer());
    }

    Call create(SmbCreate create) {
        return send(create.encode());
    }

    Handle open(SmbCreate create) {
        return create(create).handle();
    }

    /** Sends what must succeed. */
    ByteBuffer ask(SmbMessage message) {
        return send(message).body();
    }

    void close(Handle handle) {
        ask(SmbMessage.close(handle));
    }

    void end(Service.Ending why) {
        world.await(loop.submit(() -> service.end(this, why)));
    }

    @Override
    public long sessionId() {
        return guid.getLeastSignificantBits();
    }

    @Override
    public UUID clientGuid() {
        return guid;
    }

    @Override
    public Dialect dialect() {
        return Dialect.SMB_3_1_1;
    }

    @Override
    public Caller caller() {
        return new Caller(uid, uid, List.of(), FileService.CLIENT);
    }

    @Override
    public boolean isReadOnly() {
        return readOnly;
    }

    @Override
    public boolean breakOplock(ByteBuffer body) {
        return false;
    }
}
