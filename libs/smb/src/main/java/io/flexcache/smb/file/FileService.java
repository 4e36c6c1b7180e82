package io.flexcache.smb.file;

import io.flexcache.identity.map.Identities;
import io.flexcache.smb.call.Clients;
import io.flexcache.smb.call.Limits;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.concurrent.CompletableFuture;

/** The volume as a share. */
public final class FileService implements Service {
    /** Every session's {@link Caller#client}. The server breaks its own clients' leases, so the volume sees them as one. */
    public static final Bytes CLIENT = Bytes.of("\0smb");

    public FileService(Loop loop, Volume volume, Identities identities, Clients clients, Limits limits) {}

    @Override
    public CompletableFuture<Reply> handle(Request request) {
        throw new Refusal(Status.NOT_IMPLEMENTED);
    }

    @Override
    public CompletableFuture<Void> end(Tree tree, Ending why) {
        return Futures.done();
    }
}
