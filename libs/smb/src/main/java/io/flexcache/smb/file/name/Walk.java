package io.flexcache.smb.file.name;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Failures;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Follows one path, and the relative symbolic links on it that stay in the volume. Only the server's loop may call it. */
public final class Walk {
    private static final int MAX_LINKS = 40;
    private static final Bytes DOT = Bytes.of(".");
    private static final Bytes DOT_DOT = Bytes.of("..");

    /** What is done about the last name. */
    public enum Last {
        /** A link that leads somewhere is followed. */
        FOLLOWED,
        ITSELF,
        /** It is not looked up, which spares a round trip where the next step would fail on finding it. */
        UNSEEN
    }

    private final Volume volume;
    private final Errand errand;
    private final Caller caller;
    private int links;

    public Walk(Volume volume, Errand errand, Caller caller) {
        this.volume = volume;
        this.errand = errand;
        this.caller = caller;
    }

    public CompletableFuture<Found> from(InodeId root, List<Bytes> names, Last last) {
        return directory(Place.ROOT, root).thenCompose(start -> walk(start, names, 0, last));
    }

    /** What a link leads to, or else the link itself. */
    public CompletableFuture<Found> through(Found link) {
        return follow(link)
                .exceptionallyCompose(thrown -> Failures.is(thrown, Failure.TRY_LATER)
                                || Failures.statusOf(thrown).isEmpty()
                        ? failedFuture(thrown)
                        : completedFuture(link));
    }

    private CompletableFuture<Found> directory(Place place, InodeId id) {
        return attributes(id)
                .thenCompose(inode -> place.isRoot()
                        ? completedFuture(new Found(place, inode, inode))
                        : attributes(place.folder()).thenApply(folder -> new Found(place, folder, inode)));
    }

    private CompletableFuture<Attributes> attributes(InodeId id) {
        return Steps.meaning(errand.ask(() -> volume.attributes(id)), Status.OBJECT_PATH_NOT_FOUND, Failure.STALE);
    }

    private CompletableFuture<Found> walk(Found at, List<Bytes> names, int index, Last last) {
        if (index == names.size()) {
            return completedFuture(at);
        }
        Attributes directory = at.inode();
        if (directory == null || !directory.isDirectory()) {
            return failedFuture(new Refusal(Status.OBJECT_PATH_NOT_FOUND));
        }
        return step(at, directory, names.get(index), index == names.size() - 1 ? last : Last.FOLLOWED)
                .thenCompose(next -> walk(next, names, index + 1, last));
    }

    private CompletableFuture<Found> step(Found at, Attributes directory, Bytes name, Last how) {
        Place place = at.place();
        if (name.equals(DOT_DOT)) {
            return place.isRoot()
                    ? failedFuture(new Refusal(Status.OBJECT_PATH_NOT_FOUND))
                    : directory(place.parent(), place.folder());
        }
        Status.NAME_TOO_LONG.raiseIf(place.names().size() >= PathName.MAX_DEPTH);
        var absent = new Found(place.child(directory.id(), name), directory, null);
        if (how == Last.UNSEEN) {
            return completedFuture(absent);
        }
        var named = ShortNames.find(volume, errand, caller, directory.id(), name);
        return Steps.meaning(named, Status.OBJECT_PATH_NOT_FOUND, Failure.STALE).thenCompose(entry -> {
            if (entry.isEmpty()) {
                return completedFuture(absent);
            }
            Attributes inode = entry.get().inode();
            var found = new Found(place.child(directory.id(), entry.get().name()), directory, inode);
            return how == Last.FOLLOWED && inode.type() == FileType.SYMLINK ? through(found) : completedFuture(found);
        });
    }

    private CompletableFuture<Found> follow(Found link) {
        byte[] target = requireNonNull(link.inode()).target().toArray();
        if (target.length == 0 || target[0] == '/' || ++links > MAX_LINKS) {
            return completedFuture(link);
        }
        List<Bytes> names = split(target).stream()
                .filter(name -> name.length() > 0 && !name.equals(DOT))
                .toList();
        return directory(link.place().parent(), link.folder().id())
                .thenCompose(start -> walk(start, names, 0, Last.FOLLOWED))
                .thenApply(end -> end.inode() == null || end.inode().type() == FileType.SYMLINK ? link : end);
    }

    /** The parts of a link's target, between its slashes. */
    public static List<Bytes> split(byte[] target) {
        List<Bytes> parts = new ArrayList<>();
        int start = 0;
        for (int i = 0; i <= target.length; i++) {
            if (i == target.length || target[i] == '/') {
                parts.add(Bytes.of(Arrays.copyOfRange(target, start, i)));
                start = i + 1;
            }
        }
        return parts;
    }
}
