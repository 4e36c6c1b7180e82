package io.flexcache.nfs.nlm;

import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Permissions;
import java.util.concurrent.CompletableFuture;

/** Whether a call may make a new claim on a file, by the export's rules and the file's permissions. */
final class Admission {
    private final ExportedVolume volume;

    Admission(ExportedVolume volume) {
        this.volume = volume;
    }

    InodeId file(Bytes handle) {
        return volume.handles()
                .decode(XdrReader.of(XdrWriter.encode(out -> out.bytes(handle))), LockName.MAX_HANDLE_BYTES);
    }

    /** Waits for the call's turn under the limit on rates, and fails unless its user may write, or else read or write. */
    CompletableFuture<?> require(Call call, InodeId file, boolean write) {
        Export export = volume.export();
        Status.ROFS.raiseIf(write && (export.readOnly() || file.isInSnapshot()));
        return volume.limits()
                .operation(
                        call,
                        () -> volume.attributes(file).thenAccept(inode -> {
                            Permissions.requireFile(inode);
                            if (!export.accepts(call)) {
                                // Linux's lockd speaks plain AUTH_SYS on any mount, so its user can be neither believed
                                // nor refused.
                                return;
                            }
                            Caller caller = export.caller(call, Bytes.EMPTY);
                            if (write) {
                                Permissions.requireWrite(caller, inode);
                            } else if (!Permissions.allows(caller, inode, Ace.WRITE_DATA)) {
                                Permissions.requireRead(caller, inode);
                            }
                        }));
    }
}
