package io.flexcache.smb.file.notify;

import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.open.Groups;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.windows.Notice;
import io.flexcache.volume.windows.WindowsCalls;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Serves CHANGE_NOTIFY (MS-SMB2 section 3.3.5.19). Only the server's loop may call it. */
public final class Watches {
    private static final int WATCH_TREE = 0x1;

    private record Started(Watch watch, CompletableFuture<Void> ready) {}

    private final Loop loop;
    private final Volume volume;
    private final Opens opens;
    private final Backlog backlog = new Backlog();
    private final Map<Open, Started> byOpen = new HashMap<>();
    private final Groups<InodeId, Watch> byDirectory = new Groups<>();

    public Watches(Loop loop, Volume volume, Opens opens) {
        this.loop = loop;
        this.volume = volume;
        this.opens = opens;
    }

    public CompletableFuture<Reply> serve(Request request, Errand errand) {
        ByteBuffer message = request.message();
        Open open = opens.named(request, 72);
        int mostBytes = In.length(message, 68);
        Status.INVALID_PARAMETER.raiseIf(open.target().type() != FileType.DIRECTORY);
        open.require(AccessMask.READ_DATA);
        Started started = byOpen.get(open);
        if (started == null) {
            Status.INSUFFICIENT_RESOURCES.raiseIf(byOpen.size() >= WindowsCalls.MAX_WATCHERS);
            started = start(
                    errand.unattended(),
                    open,
                    new Watch(
                            loop,
                            backlog,
                            open.data(),
                            (In.uint16(message, 66) & WATCH_TREE) != 0,
                            message.getInt(88),
                            mostBytes));
        }
        Watch watch = started.watch;
        return Steps.orUndo(started.ready, () -> {
                    closed(open);
                    return Futures.done();
                })
                .thenCompose(_ -> watch.next(request, mostBytes));
    }

    private Started start(Errand errand, Open open, Watch watch) {
        CompletableFuture<Void> ready = open.data().isInSnapshot()
                ? Futures.done()
                : errand.ask(() -> volume.windows()
                                .orElseThrow()
                                .watch(watch)
                                .thenCompose(_ -> volume.attributes(open.data())))
                        .thenAccept(directory -> {
                            if (directory.windows().doomed()) {
                                watch.doomed(true);
                            }
                        });
        var started = new Started(watch, ready);
        byOpen.put(open, started);
        byDirectory.add(open.data(), watch);
        return started;
    }

    /** Reports what has happened at those places, which are in one directory. */
    void report(List<Notice> notices, List<InodeId> folders) {
        for (int i = 0; i < folders.size(); i++) {
            int above = i;
            for (Watch watch : byDirectory.of(folders.get(i))) {
                watch.add(notices.stream()
                        .map(notice -> new Notice(
                                notice.path().subList(above, notice.path().size()),
                                notice.stream(),
                                notice.action(),
                                notice.aspects()))
                        .toList());
            }
        }
    }

    void doomed(InodeId directory, boolean doomed) {
        byDirectory.of(directory).forEach(watch -> watch.doomed(doomed));
    }

    /** Ends the open's watch. */
    public void closed(Open open) {
        Started started = byOpen.remove(open);
        if (started != null) {
            byDirectory.remove(open.data(), started.watch);
            started.watch.end(Status.NOTIFY_CLEANUP);
            Futures.always(started.ready, () -> volume.windows().orElseThrow().unwatch(started.watch));
        }
    }
}
