package io.flexcache.nfs.rquota;

import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One version of rquota. Version 1 knows users, and version 2 groups too. It sets no quota. */
public final class QuotaProgram implements Program {
    public static final int NUMBER = 100_011;
    public static final int GET = 1;

    static final int OK = 1;
    static final int NO_QUOTA = 2;
    static final int NOT_PERMITTED = 3;

    private static final int GET_ACTIVE = 2;
    private static final int SET_ACTIVE = 4;
    private static final int USER = 0;
    private static final int GROUP = 1;
    private static final int MAX_PATH_BYTES = 1024;

    /** Where standings come from. Its futures complete on the event loop. */
    @FunctionalInterface
    public interface Standings {
        CompletableFuture<Optional<Standing>> of(Subject subject);
    }

    private final int version;
    private final ExportedVolume volume;
    private final Standings standings;

    private QuotaProgram(int version, ExportedVolume volume, Standings standings) {
        this.version = version;
        this.volume = volume;
        this.standings = standings;
    }

    public static List<Program> versions(ExportedVolume volume, Standings standings) {
        return List.of(new QuotaProgram(1, volume, standings), new QuotaProgram(2, volume, standings));
    }

    @Override
    public int number() {
        return NUMBER;
    }

    @Override
    public int version() {
        return version;
    }

    @Override
    public int procedures() {
        return SET_ACTIVE + 1;
    }

    @Override
    public CompletableFuture<?> serve(Call call) {
        if (call.procedure() > GET_ACTIVE) {
            call.reply().int32(NOT_PERMITTED);
            return Futures.DONE;
        }
        long started = System.nanoTime();
        XdrReader in = call.arguments();
        in.opaque(MAX_PATH_BYTES); // Every path that a client can have mounted is of the one volume.
        int kind = version == 1 ? USER : in.int32();
        int id = in.int32();
        return Futures.attempt(() -> volume.limits().operation(call, () -> answer(call, kind, id)))
                .handle((_, thrown) -> {
                    Status status = Status.of(thrown);
                    if (status != Status.OK) {
                        // It has no word for "try later", and "no quota" would be untrue.
                        call.reply().int32(NOT_PERMITTED);
                    }
                    volume.observe("GETQUOTA", started, status);
                    return status;
                });
    }

    private CompletableFuture<?> answer(Call call, int kind, int id) {
        if (kind != USER && kind != GROUP) {
            call.reply().int32(NO_QUOTA);
            return Futures.DONE;
        }
        Export export = volume.export();
        Caller caller = export.caller(call, Bytes.EMPTY);
        boolean own = kind == USER ? caller.uid() == id : Permissions.isMember(caller, id);
        Status.PERM.raiseIf(!export.accepts(call) || !(own || caller.uid() == 0));
        return standings
                .of(new Subject(kind == USER ? Subject.Kind.USER : Subject.Kind.GROUP, Integer.toUnsignedLong(id)))
                .thenAccept(found -> found.ifPresentOrElse(
                        standing -> QuotaFigures.encode(call.reply().int32(OK), standing),
                        () -> call.reply().int32(NO_QUOTA)));
    }
}
