package io.flexcache.smb.file.notify;

import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.name.Place;
import io.flexcache.smb.file.open.Open;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.windows.Notice;
import java.util.List;

/** Makes each of the server's own changes known to its watchers, and to the leases that it breaks. Only the server's loop may call it. */
public final class Changes {
    private final Watches watches;
    private final Conflicts conflicts;

    public Changes(Watches watches, Conflicts conflicts) {
        this.watches = watches;
        this.conflicts = conflicts;
    }

    /** The open's file or stream is new. */
    public void created(Open open) {
        if (open.target().isStream()) {
            ofStream(open, open.stream(), Notice.STREAM_ADDED, Notice.STREAM_NAME);
        } else {
            added(open, open.place());
        }
    }

    /** The open's file has a new name. */
    public void added(Open open, Place place) {
        report(open, place, notice(place, Notice.ADDED, nameAspect(open)));
        Futures.detach(conflicts.showing(place.folder(), open.base()));
    }

    public void removed(Open open) {
        if (open.target().isStream()) {
            ofStream(open, open.stream(), Notice.STREAM_REMOVED, Notice.STREAM_NAME);
        } else {
            unlinked(open, open.place(), open.base());
        }
    }

    /** That inode has lost a name through the open. */
    public void unlinked(Open by, Place place, InodeId inode) {
        conflicts.gone(place.folder(), inode);
        report(by, place, notice(place, Notice.REMOVED, nameAspect(by)));
    }

    /** On NTFS a rename changes a file's attributes too, which is all that some watch for. */
    public void moved(Open open, Place from, Place to) {
        int aspect = nameAspect(open);
        Notice touched =
                notice(to, Notice.MODIFIED, open.target().isDirectory() ? 0 : Notice.ATTRIBUTES | Notice.CREATION);
        if (from.folder().equals(to.folder())) {
            report(open, to, notice(from, Notice.RENAMED_FROM, aspect), notice(to, Notice.RENAMED_TO, aspect), touched);
        } else {
            unlinked(open, from, open.base());
            report(open, to, notice(to, Notice.ADDED, aspect), touched);
            Futures.detach(conflicts.showing(to.folder(), open.base()));
        }
    }

    private static Notice notice(Place place, int action, int aspects) {
        return new Notice(place.names(), Bytes.EMPTY, action, aspects);
    }

    public void streamRenamed(Open open, Bytes from) {
        ofStream(open, from, Notice.STREAM_REMOVED, Notice.STREAM_NAME);
        created(open);
    }

    /** Those aspects of the open's base have changed. */
    public void modified(Open open, int aspects) {
        conflicts.childChanged(open);
        report(open, open.place(), notice(open.place(), Notice.MODIFIED, aspects));
    }

    /** The open's data has changed, with that outcome. */
    public void written(Open open, Outcome outcome) {
        Attributes after = outcome.subject();
        Attributes before = outcome.before().getOrDefault(after.id(), after);
        written(open, before.size() != after.size(), before.dos() != after.dos());
    }

    public void written(Open open, boolean resized, boolean archived) {
        conflicts.dataChanged(open);
        if (open.target().isStream()) {
            ofStream(
                    open,
                    open.stream(),
                    Notice.STREAM_MODIFIED,
                    Notice.STREAM_WRITE | (resized ? Notice.STREAM_SIZE : 0));
        } else {
            modified(open, Notice.LAST_WRITE | (resized ? Notice.SIZE : 0) | (archived ? Notice.ATTRIBUTES : 0));
        }
    }

    public void overwritten(Open open) {
        written(open, true, true);
    }

    /** Setting the allocation, or the size that it has, counts as a change of the data, though nothing is stored. */
    public void reserved(Open open) {
        conflicts.dataChanged(open);
    }

    public void doomed(Open open, boolean doomed) {
        watches.doomed(open.data(), doomed);
    }

    /** No listing shows a stream. */
    private void ofStream(Open open, Bytes stream, int action, int aspects) {
        watches.report(
                List.of(new Notice(open.place().names(), stream, action, aspects)),
                open.place().folders());
    }

    private void report(Open by, Place place, Notice... notices) {
        if (!place.isRoot()) {
            conflicts.listingChanged(place.folder(), by);
            watches.report(List.of(notices), place.folders());
        }
    }

    private static int nameAspect(Open open) {
        return open.target().isDirectory() ? Notice.DIRECTORY_NAME : Notice.FILE_NAME;
    }
}
