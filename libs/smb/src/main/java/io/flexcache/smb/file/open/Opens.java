package io.flexcache.smb.file.open;

import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.errand.Turns;
import io.flexcache.smb.file.name.Place;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Every open of the server. Only the server's loop may call it. */
public final class Opens {
    public static final int MAX_OPENS = 100_000;
    public static final int MAX_OPENS_PER_TREE = 16_384;

    /** Each open of a file looks at all the others. */
    public static final int MAX_OPENS_PER_FILE = 8192;

    /** The names in all opens' paths together. */
    private static final int MAX_NAMES = 1_000_000;

    private final Map<Long, Open> byNumber = new HashMap<>();
    private final Groups<InodeId, Open> byBase = new Groups<>();
    private final Groups<Tree, Open> byTree = new Groups<>();
    private final Groups<InodeId, Open> byFolder = new Groups<>();
    private final Groups<InodeId, CompletableFuture<Void>> releasing = new Groups<>();
    private final Turns<InodeId> turns;
    private long lastNumber;

    /** The numbers start at the time, so that a client's handle from before a restart is nobody else's. */
    public Opens(Loop loop) {
        turns = new Turns<>(loop);
        lastNumber = loop.now().toEpochMilli() << 20;
    }

    /** Refuses when the tree or the server has all the opens that it may. */
    public Opener admit(Tree tree) {
        Status.INSUFFICIENT_RESOURCES.raiseIf(byNumber.size() >= MAX_OPENS
                || byFolder.size() >= MAX_NAMES
                || byTree.count(tree) >= MAX_OPENS_PER_TREE);
        return new Opener(++lastNumber, tree.caller(), tree.clientGuid());
    }

    public void requireRoomAt(InodeId base) {
        Status.INSUFFICIENT_RESOURCES.raiseIf(byBase.count(base) >= MAX_OPENS_PER_FILE);
    }

    /** For a move that adds at most so many names to the opens' paths. */
    public void requireRoomFor(int names) {
        Status.INSUFFICIENT_RESOURCES.raiseIf(byFolder.size() + names > MAX_NAMES);
    }

    public void add(Open open, Tree tree) {
        byNumber.put(open.opener().number(), open);
        byBase.add(open.base(), open);
        open.place().folders().forEach(folder -> byFolder.add(folder, open));
        attach(open, tree);
    }

    /** Gives the open to another tree, or to none. */
    public void attach(Open open, @Nullable Tree tree) {
        if (open.tree() != null) {
            byTree.remove(open.tree(), open);
        }
        open.attach(tree, ++lastNumber);
        if (tree != null) {
            byTree.add(tree, open);
        }
    }

    public void move(Open open, Place place) {
        if (!open.isClosed()) {
            open.place().folders().forEach(folder -> byFolder.remove(folder, open));
            place.folders().forEach(folder -> byFolder.add(folder, open));
        }
        open.place(place);
    }

    public void remove(Open open) {
        open.markClosed();
        byNumber.remove(open.opener().number());
        byBase.remove(open.base(), open);
        open.place().folders().forEach(folder -> byFolder.remove(folder, open));
        attach(open, null);
    }

    /** The open that a request names at that index. */
    public Open named(Request request, int index) {
        return find(request.tree(), request.fileId(index)).orElseThrow(() -> new Refusal(Status.FILE_CLOSED));
    }

    public Optional<Open> find(Tree tree, FileId id) {
        return numbered(id.persistent())
                .filter(open -> tree.equals(open.tree()) && open.id().equals(id));
    }

    public Optional<Open> numbered(long number) {
        return Optional.ofNullable(byNumber.get(number));
    }

    public List<Open> of(Tree tree) {
        return byTree.of(tree);
    }

    /** Those of a file and of its streams. */
    public List<Open> onBase(InodeId base) {
        return byBase.of(base);
    }

    /** Those that keep the target from being deleted. */
    public List<Open> holding(Target target) {
        return onBase(target.base()).stream()
                .filter(open -> !target.isStream() || open.data().equals(target.data()))
                .toList();
    }

    /** Those at any depth in a directory. */
    public List<Open> beneath(InodeId directory) {
        return byFolder.of(directory);
    }

    /** Those that an open in that mode could not stand beside. */
    public List<Open> excluding(Target target, ShareMode mode) {
        return onBase(target.base()).stream()
                .filter(open -> open.data().equals(target.data())
                        ? open.mode().excludes(mode)
                        : target.isStream()
                                ? !open.target().isStream() && open.mode().excludesStream(mode)
                                : mode.excludesStream(open.mode()))
                .toList();
    }

    /** Notes that the volume still has the claims of an open that has closed. */
    public void releasing(InodeId base, CompletableFuture<Void> released) {
        releasing.add(base, released);
        Futures.always(released, () -> releasing.remove(base, released));
    }

    /** Completes once no open that has closed is in anybody's way. */
    public CompletableFuture<Void> released(InodeId base) {
        return Steps.all(releasing.of(base));
    }

    /** Runs work that opens, moves or deletes the file, after all such work before it. */
    public <T> CompletableFuture<T> inTurn(InodeId base, Supplier<CompletableFuture<T>> work) {
        return turns.take(base, () -> released(base).thenCompose(_ -> work.get()));
    }
}
