package io.flexcache.nfs.v3;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.nfs.export.ClientNetwork;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** MOUNT version 3: the handle of the export, or of a folder in it. The list of mounts is advisory, and kept empty. */
public final class MountProgram implements Program {
    public static final int NUMBER = 100_005;
    public static final int MNT = 1;
    public static final int DUMP = 2;
    public static final int EXPORT = 5;

    private static final int MAX_PATH_BYTES = 1024;
    private static final Set<Status> STATUSES =
            EnumSet.of(Status.OK, Status.NOENT, Status.ACCESS, Status.NOTDIR, Status.INVAL, Status.NAMETOOLONG);

    private final ExportedVolume volume;

    public MountProgram(ExportedVolume volume) {
        this.volume = volume;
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
        return EXPORT + 1;
    }

    @Override
    public CompletableFuture<?> serve(Call call) {
        switch (call.procedure()) {
            case MNT -> {
                return mount(call);
            }
            case DUMP -> call.reply().bool(false);
            case EXPORT -> describe(call.reply(), volume.export());
            default -> {} // Unmounting has no results.
        }
        return Futures.DONE;
    }

    private CompletableFuture<?> mount(Call call) {
        long started = System.nanoTime();
        List<Bytes> path = Export.components(call.arguments().bytes(MAX_PATH_BYTES));
        Export export = volume.export();
        int depth = export.junction().size();
        Caller caller = export.caller(call, Bytes.EMPTY);
        CompletableFuture<InodeId> found =
                path.size() >= depth && path.subList(0, depth).equals(export.junction())
                        ? completedFuture(InodeId.ROOT)
                        : failedFuture(new NfsException(Status.NOENT));
        for (Bytes name : path.subList(Math.min(depth, path.size()), path.size())) {
            found = found.thenCompose(directory -> volume.lookup(caller, directory, name))
                    .thenApply(inode -> {
                        Status.NOTDIR.raiseIf(!inode.isDirectory());
                        return inode.id();
                    });
        }
        return found.handle((inode, thrown) -> {
            Status status = Status.of(thrown);
            XdrWriter out = call.reply().int32((STATUSES.contains(status) ? status : Status.IO).code());
            if (status == Status.OK) {
                volume.handles().encode(out, inode);
                out.int32(export.security().flavors().size());
                export.security().flavors().forEach(flavor -> out.int32(flavor.number()));
            }
            volume.observe("MOUNT", started, status);
            return status;
        });
    }

    private static void describe(XdrWriter out, Export export) {
        out.bool(true).string(export.junctionPath());
        for (ClientNetwork network : export.allowedClients()) {
            out.bool(true).string(network.address().getHostAddress() + "/" + network.prefixBits());
        }
        out.bool(false).bool(false);
    }
}
