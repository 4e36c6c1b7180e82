package io.flexcache.nfs.v3;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.ReplyCache;
import io.flexcache.nfs.rpc.XdrException;
import io.flexcache.nfs.status.Status;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Routes each version 3 call to its procedure, and words the failures. */
public final class Nfs3Program implements Program {
    public static final int NUMBER = 100_003;

    private static final List<Procedure> PROCEDURES = List.of(Procedure.values());

    private final ExportedVolume volume;
    private final ReplyCache replies;

    public Nfs3Program(ExportedVolume volume, ReplyCache replies) {
        this.volume = volume;
        this.replies = replies;
    }

    @Override
    public int number() {
        return NUMBER;
    }

    @Override
    public int version() {
        return 3;
    }

    @Override
    public int procedures() {
        return PROCEDURES.size();
    }

    @Override
    public boolean accepts(Call call) {
        return volume.export().accepts(call);
    }

    @Override
    public CompletableFuture<?> serve(Call call) {
        Procedure procedure = PROCEDURES.get(call.procedure());
        return procedure.changes
                ? replies.once(call, () -> answer(procedure, call).thenApply(status -> status != Status.DELAY))
                : answer(procedure, call);
    }

    private CompletableFuture<Status> answer(Procedure procedure, Call call) {
        long started = System.nanoTime();
        int statusAt = call.reply().position();
        call.reply().int32(Status.OK.code());
        return Futures.attempt(() -> volume.limits().operation(call, () -> run(procedure, new Request(volume, call))))
                .handle((_, thrown) -> {
                    Status status = Status.of(thrown);
                    volume.observe(procedure.name(), started, status);
                    if (status == Status.BADXDR) {
                        throw new XdrException("The arguments of " + procedure + " are malformed");
                    }
                    if (status != Status.OK) {
                        Status told = switch (status) {
                            case SHARE_DENIED, LOCKED, FILE_OPEN -> Status.ACCESS;
                            default -> status;
                        };
                        call.reply()
                                .rewind(statusAt)
                                .int32(told.code())
                                .zeros(procedure.failureAttributes * Integer.BYTES);
                    }
                    return status;
                });
    }

    private static CompletableFuture<?> run(Procedure procedure, Request request) {
        return switch (procedure) {
            case NULL -> Futures.DONE;
            case GETATTR -> Queries.getAttributes(request);
            case LOOKUP -> Queries.lookup(request);
            case ACCESS -> Queries.access(request);
            case READLINK -> Queries.readLink(request);
            case READ -> Queries.read(request);
            case FSSTAT -> Queries.space(request);
            case FSINFO -> Queries.abilities(request);
            case PATHCONF -> Queries.pathRules(request);
            case READDIR -> new DirectoryPage(request, false).read();
            case READDIRPLUS -> new DirectoryPage(request, true).read();
            case SETATTR -> Changes.setAttributes(request);
            case WRITE -> Changes.write(request);
            case COMMIT -> Changes.commit(request);
            case CREATE -> Changes.create(request);
            case MKDIR -> Changes.makeDirectory(request);
            case SYMLINK -> Changes.makeSymlink(request);
            case MKNOD -> Changes.makeNode(request);
            case REMOVE -> Changes.remove(request, false);
            case RMDIR -> Changes.remove(request, true);
            case RENAME -> Changes.rename(request);
            case LINK -> Changes.link(request);
        };
    }
}
