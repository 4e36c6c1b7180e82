package io.flexcache.smb.file;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.identity.map.Identities;
import io.flexcache.smb.call.Clients;
import io.flexcache.smb.call.Limits;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.close.Closing;
import io.flexcache.smb.file.close.Deletion;
import io.flexcache.smb.file.control.Controls;
import io.flexcache.smb.file.control.Copying;
import io.flexcache.smb.file.control.Reparsing;
import io.flexcache.smb.file.control.Sparse;
import io.flexcache.smb.file.create.Creating;
import io.flexcache.smb.file.create.Finding;
import io.flexcache.smb.file.create.Finishing;
import io.flexcache.smb.file.create.Making;
import io.flexcache.smb.file.create.Opening;
import io.flexcache.smb.file.data.Transfers;
import io.flexcache.smb.file.durable.Durables;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Failures;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.info.FileQueries;
import io.flexcache.smb.file.info.Metadata;
import io.flexcache.smb.file.info.Querying;
import io.flexcache.smb.file.info.Setting;
import io.flexcache.smb.file.info.VolumeQueries;
import io.flexcache.smb.file.lease.Acknowledgments;
import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.lease.Leases;
import io.flexcache.smb.file.listing.Searches;
import io.flexcache.smb.file.lock.Locking;
import io.flexcache.smb.file.lock.Locks;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.notify.Watches;
import io.flexcache.smb.file.open.Groups;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.rename.Linking;
import io.flexcache.smb.file.rename.Renaming;
import io.flexcache.smb.security.Descriptors;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.Sharing;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The volume as a share. It wires the parts together, and hands each command to its own. Only the server's loop may call it. */
public final class FileService implements Service {
    /** Every session's {@link Caller#client}. The server breaks its own clients' leases, so the volume sees them as one. */
    public static final Bytes CLIENT = Bytes.of("\0smb");

    private final Loop loop;
    private final Opens opens;
    private final Closing closing;
    private final Durables durables;
    private final Watches watches;
    private final Locking locking;
    private final Creating creating;
    private final Transfers transfers;
    private final Searches searches;
    private final Querying querying;
    private final Setting setting;
    private final Controls controls;
    private final Acknowledgments acknowledgments;
    private final Groups<Tree, Errand> underWay = new Groups<>();

    public FileService(Loop loop, Volume volume, Identities identities, Clients clients, Limits limits) {
        this.loop = loop;
        Sharing sharing = volume.sharing();
        var descriptors = new Descriptors(identities);
        opens = new Opens(loop);
        var files = new OpenFiles(volume, opens);
        var leases = new Leases(loop, sharing, CLIENT, clients, opens);
        var conflicts = new Conflicts(leases);
        acknowledgments = new Acknowledgments(opens, leases);
        var locks = new Locks(loop, sharing);
        locking = new Locking(opens, locks, conflicts);
        watches = new Watches(loop, volume, opens);
        var changes = new Changes(watches, conflicts);
        var deletion = new Deletion(opens, files, conflicts, changes);
        closing = new Closing(loop, sharing, opens, files, leases, deletion);
        durables = new Durables(loop, opens, leases, closing);

        var finishing = new Finishing(opens, files, leases, locks, closing);
        var opening = new Opening(sharing, opens, files, conflicts, changes, finishing);
        var making = new Making(opens, files, descriptors, changes, finishing);
        creating = new Creating(
                volume.volumeId(),
                opens,
                files,
                leases,
                durables,
                new Finding(volume, opens, files, deletion, durables, opening, making));
        transfers = new Transfers(volume, limits, opens, locks, changes);
        searches = new Searches(loop, volume, opens, conflicts);
        querying = new Querying(
                opens, files, descriptors, new FileQueries(volume.volumeId(), files), new VolumeQueries(volume));
        setting = new Setting(
                opens,
                new Metadata(files, descriptors, changes),
                deletion,
                new Renaming(sharing, opens, files, conflicts, changes),
                new Linking(opens, files, conflicts, changes));
        controls = new Controls(
                volume,
                opens,
                durables,
                new Copying(volume, opens, locks, transfers, changes),
                new Sparse(volume, files, locks, changes),
                new Reparsing(opens, files, changes));

        leases.onUncached(durables::uncached);
        List.<Consumer<Open>>of(
                        watches::closed,
                        locking::closed,
                        durables::closed,
                        creating::closed,
                        searches::closed,
                        querying::closed)
                .forEach(closing::onClose);
    }

    @Override
    public CompletableFuture<Reply> handle(Request request) {
        var errand = new Errand(loop, request);
        Tree tree = request.tree();
        underWay.add(tree, errand);
        return Steps.attempt(() -> serve(request, errand))
                .whenComplete((_, _) -> underWay.remove(tree, errand))
                .exceptionallyCompose(thrown -> Failures.statusOf(thrown)
                        .map(status -> completedFuture(Reply.error(status)))
                        .orElseGet(() -> failedFuture(Futures.cause(thrown))));
    }

    private CompletableFuture<Reply> serve(Request request, Errand errand) {
        return switch (request.command()) {
            case CREATE -> creating.serve(request, errand);
            case CLOSE -> closing.serve(request, errand);
            case FLUSH -> transfers.flush(request, errand);
            case READ -> transfers.read(request, errand);
            case WRITE -> transfers.write(request, errand);
            case LOCK -> locking.serve(request, errand);
            case IOCTL -> controls.serve(request, errand);
            case QUERY_DIRECTORY -> searches.serve(request, errand);
            case CHANGE_NOTIFY -> watches.serve(request, errand);
            case QUERY_INFO -> querying.serve(request, errand);
            case SET_INFO -> setting.serve(request, errand);
            case OPLOCK_BREAK -> completedFuture(acknowledgments.serve(request));
            case NEGOTIATE, SESSION_SETUP, LOGOFF, TREE_CONNECT, TREE_DISCONNECT, CANCEL, ECHO ->
                throw new Refusal(Status.INVALID_PARAMETER);
        };
    }

    @Override
    public CompletableFuture<Void> end(Tree tree, Ending why) {
        List<Open> ending = opens.of(tree);
        // First, so that none of them is granted a lock that another is about to release.
        ending.forEach(locking::stopWaiting);
        ending.forEach(watches::closed);
        underWay.of(tree)
                .forEach(errand -> errand.stop(
                        why == Ending.DISCONNECTED ? Status.NETWORK_NAME_DELETED : Status.USER_SESSION_DELETED));
        return Steps.all(ending.stream()
                .map(open -> why != Ending.DISCONNECTED && durables.keep(open) ? Futures.done() : closing.close(open))
                .toList());
    }
}
