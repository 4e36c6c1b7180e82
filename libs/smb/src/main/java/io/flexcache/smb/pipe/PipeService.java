package io.flexcache.smb.pipe;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.wire.Control;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The share IPC$. */
public final class PipeService implements Service {
    static final int MAX_PIPES_PER_TREE = 16;

    private static final int BODY = Request.HEADER_BYTES;
    private static final int PIPE_TRANSCEIVE = 0x11_C017;
    private static final int OPENED = 1;
    private static final int NORMAL_FILE = 0x80;

    private final ServerService service;
    private final Map<Tree, Map<FileId, Pipe>> trees = new HashMap<>();
    private long lastId;

    public PipeService(ServerService service) {
        this.service = service;
    }

    @Override
    public CompletableFuture<Reply> handle(Request request) {
        return completedFuture(
                switch (request.command()) {
                    case CREATE -> open(request);
                    case CLOSE -> close(request);
                    case WRITE -> write(request);
                    case READ -> read(request);
                    case IOCTL -> transceive(request);
                    default -> Reply.error(Status.NOT_SUPPORTED);
                });
    }

    @Override
    public CompletableFuture<Void> end(Tree tree, Ending why) {
        trees.remove(tree);
        return Futures.done();
    }

    /** MS-SMB2 sections 2.2.13 and 2.2.14. */
    private Reply open(Request request) {
        ByteBuffer in = request.message();
        String name = Fields.text(in, in.getChar(BODY + 44), in.getChar(BODY + 46));
        Status.OBJECT_NAME_NOT_FOUND.raiseIf(!name.equalsIgnoreCase("srvsvc") && !name.equalsIgnoreCase("\\srvsvc"));
        Status.INSUFFICIENT_RESOURCES.raiseIf(pipes(request).size() >= MAX_PIPES_PER_TREE);
        lastId++;
        var id = new FileId(lastId, lastId);
        pipes(request).put(id, new Pipe(new Association(service)));
        request.opened(id);
        return Reply.of(Fields.allocate(88)
                .putShort(0, (short) 89)
                .putInt(4, OPENED)
                .putInt(56, NORMAL_FILE)
                .putLong(64, id.persistent())
                .putLong(72, id.transitory()));
    }

    private Reply close(Request request) {
        Status.FILE_CLOSED.raiseIf(pipes(request).remove(request.fileId(BODY + 8)) == null);
        return Reply.of(Fields.allocate(60).putShort(0, (short) 60));
    }

    private Reply write(Request request) {
        ByteBuffer in = request.message();
        int length = in.getInt(BODY + 4);
        pipe(request, BODY + 16).write(Fields.slice(in, in.getChar(BODY + 2), length));
        return Reply.of(Fields.allocate(16).putShort(0, (short) 17).putInt(4, length));
    }

    private Reply read(Request request) {
        Pipe pipe = pipe(request, BODY + 16);
        ByteBuffer data = pipe.read(request.message().getInt(BODY + 4));
        ByteBuffer fixed = Fields.allocate(16)
                .putShort(0, (short) 17)
                .putShort(2, (short) (BODY + 16))
                .putInt(4, data.remaining());
        return new Reply(pipe.status(), List.of(fixed, data));
    }

    private Reply transceive(Request request) {
        var control = new Control(request.message());
        Status.NOT_SUPPORTED.raiseIf(control.code() != PIPE_TRANSCEIVE);
        Pipe pipe = pipe(request, Control.FILE_ID);
        pipe.write(control.input());
        ByteBuffer output = pipe.read(control.maxOutput());
        return control.reply(pipe.status(), request.fileId(Control.FILE_ID), output);
    }

    private Map<FileId, Pipe> pipes(Request request) {
        return trees.computeIfAbsent(request.tree(), _ -> new HashMap<>());
    }

    private Pipe pipe(Request request, int index) {
        Pipe pipe = pipes(request).get(request.fileId(index));
        if (pipe == null) {
            throw new Refusal(Status.FILE_CLOSED);
        }
        return pipe;
    }
}
