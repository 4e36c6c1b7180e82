package io.flexcache.smb.file.listing;

import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.errand.Turns;
import io.flexcache.smb.file.field.Answers;
import io.flexcache.smb.file.field.Chain;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.name.Wildcard;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.FileType;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Loop;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Serves QUERY_DIRECTORY (MS-SMB2 section 3.3.5.18). Only the server's loop may call it. */
public final class Searches {
    /** A client that offers more room simply asks again. */
    private static final int MAX_PAGE_BYTES = 1 << 20;

    private static final int RESTART = 0x1;
    private static final int SINGLE = 0x2;
    private static final int REOPEN = 0x10;

    private final Volume volume;
    private final Opens opens;
    private final Conflicts conflicts;
    private final Turns<Open> turns;
    private final Map<Open, Search> searches = new HashMap<>();

    public Searches(Loop loop, Volume volume, Opens opens, Conflicts conflicts) {
        this.volume = volume;
        this.opens = opens;
        this.conflicts = conflicts;
        turns = new Turns<>(loop);
    }

    public CompletableFuture<Reply> serve(Request request, Errand errand) {
        ByteBuffer message = request.message();
        Open open = opens.named(request, 72);
        Status.INVALID_PARAMETER.raiseIf(open.target().type() != FileType.DIRECTORY);
        open.require(AccessMask.READ_DATA);
        int flags = In.uint8(message, 67);
        var shape = new Page.Shape(
                Layout.of(In.uint8(message, 66)),
                Math.min(In.length(message, 92), MAX_PAGE_BYTES),
                (flags & SINGLE) != 0);
        String pattern = In.text(message, In.uint16(message, 88), In.uint16(message, 90));
        return turns.take(open, () -> {
            Status.FILE_CLOSED.raiseIf(open.isClosed());
            Search search = search(open, flags, pattern);
            long from = search.cookie;
            return Steps.attempt(() -> new Page(volume, conflicts, errand, open, search, shape).fill())
                    .whenComplete((_, thrown) -> {
                        if (thrown != null) {
                            search.cookie = from;
                        }
                    })
                    .thenApply(entries -> reply(search, entries));
        });
    }

    private Search search(Open open, int flags, String pattern) {
        Search search = searches.get(open);
        if (search == null || (flags & (RESTART | REOPEN)) != 0) {
            search = new Search(
                    search != null && pattern.isEmpty() && (flags & REOPEN) == 0
                            ? search.pattern
                            : new Wildcard(pattern));
            searches.put(open, search);
        }
        return search;
    }

    private static Reply reply(Search search, Chain entries) {
        Status.INFO_LENGTH_MISMATCH.raiseIf(entries.isEmpty() && !search.finished);
        boolean first = !search.answered;
        search.answered = true;
        return entries.isEmpty()
                ? Reply.error(first ? Status.NO_SUCH_FILE : Status.NO_MORE_FILES)
                : Answers.withData(Status.SUCCESS, entries.out().toBuffer());
    }

    public void closed(Open open) {
        searches.remove(open);
    }
}
