package io.flexcache.smb.file.close;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.lease.Leases;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.Target;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.Sharing;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Serves CLOSE (MS-SMB2 section 3.3.5.10), and ends opens for any other reason. Only the server's loop may call it. */
public final class Closing {
    private static final int WITH_ATTRIBUTES = 0x1;
    private static final int SUMMARY_BYTES = 52;

    private final Loop loop;
    private final Sharing sharing;
    private final Opens opens;
    private final OpenFiles files;
    private final Leases leases;
    private final Deletion deletion;
    private final List<Consumer<Open>> listeners = new ArrayList<>();

    public Closing(Loop loop, Sharing sharing, Opens opens, OpenFiles files, Leases leases, Deletion deletion) {
        this.loop = loop;
        this.sharing = sharing;
        this.opens = opens;
        this.files = files;
        this.leases = leases;
        this.deletion = deletion;
    }

    /** Adds one who keeps something for each open. */
    public void onClose(Consumer<Open> listener) {
        listeners.add(listener);
    }

    public CompletableFuture<Reply> serve(Request request, Errand errand) {
        Open open = opens.named(request, 72);
        CompletableFuture<Optional<View>> last = (In.uint16(request.message(), 66) & WITH_ATTRIBUTES) == 0
                ? completedFuture(Optional.empty())
                : files.view(errand.impatient(), open).handle((view, _) -> Optional.ofNullable(view));
        return last.thenCompose(view -> close(open)
                .thenApply(_ -> new Out()
                        .int16(60)
                        .int16(view.isPresent() ? WITH_ATTRIBUTES : 0)
                        .int32(0)
                        .add(view.map(View::summary).orElseGet(() -> new Out().zeros(SUMMARY_BYTES)))
                        .toReply()));
    }

    /** Never fails, since a client can do nothing about a close that does. The open leaves the table at once. */
    public CompletableFuture<Void> close(Open open) {
        if (open.isClosed()) {
            return Futures.done();
        }
        var errand = new Errand(loop, null);
        boolean deletes = open.deletesOnClose() && !open.isReadOnly();
        opens.remove(open);
        CompletableFuture<Void> closed = deletes ? closeAndDelete(errand, open) : closeOnly(errand, open);
        listeners.forEach(listener -> listener.accept(open));
        return Steps.quietly(closed);
    }

    /** The release takes no turn: the turn may be held by a request that waits, through another site, for this very close. */
    private CompletableFuture<Void> closeOnly(Errand errand, Open open) {
        CompletableFuture<Void> released = release(errand, open).thenRun(() -> leases.closed(open));
        opens.releasing(open.base(), released);
        return released.thenCompose(_ -> opens.holding(open.target()).isEmpty()
                ? opens.inTurn(open.base(), () -> settle(errand, open))
                : Futures.done());
    }

    private CompletableFuture<Void> closeAndDelete(Errand errand, Open open) {
        leases.closed(open);
        return opens.inTurn(open.base(), () -> {
            CompletableFuture<Boolean> deleted = deletion.delete(errand, open);
            return Steps.quietly(deleted)
                    .thenCompose(_ -> release(errand, open))
                    // Another site's last open may have closed while this one's claim was in its way.
                    .thenCompose(_ -> deleted.thenCompose(
                            gone -> gone && !open.target().isStream() ? Futures.done() : settle(errand, open)));
        });
    }

    private CompletableFuture<Void> release(Errand errand, Open open) {
        return open.mode().uses() == 0 || open.data().isInSnapshot()
                ? Futures.done()
                : Steps.quietly(errand.ask(
                        () -> sharing.release(open.data(), open.opener().owner())));
    }

    /** If the volume cannot say now whether it is doomed, whoever opens it next sees to that. */
    private CompletableFuture<Void> settle(Errand errand, Open open) {
        Errand brief = errand.impatient();
        return Futures.completion(files.attributes(brief, open.base()).thenCompose(base -> {
            if (base.windows().nameOf(open.data()).isPresent()) {
                return files.view(brief, open).thenCompose(view -> deletion.settle(errand, open, view));
            }
            return deletion.settle(
                    errand, Open.passing(open.opener(), Target.of(base), open.place(), Bytes.EMPTY), View.of(base));
        }));
    }
}
