package io.flexcache.store.tree;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.Cookie;
import io.flexcache.store.schema.StoreSchema.HashedName;
import io.flexcache.store.schema.StoreSchema.NameOf;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.store.table.Turns;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.CaseFolding;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Entries, found by their name's keyed hash, by that of their folded name, by cookie, and by the inode that they name. Emptying a large directory is
 * finished in the background; it reads as empty at once, and takes no entries meanwhile. Only the loop may call it.
 */
public final class Directories {
    private static final int HASH_BYTES = 16;

    /** Until all names are folded, a directory of fewer names is searched, and a larger one must wait. */
    private static final int MAX_SEARCHED = 8192;

    /** One name of an inode. */
    public record Link(InodeId directory, Bytes name) {}

    private final Tables tables;
    private final Mac hash;
    private final FoldedNames folded;
    private final int entriesPerStep;
    private BiConsumer<InodeId, Entry> removing = (directory, entry) -> {};
    /** With the cookie up to which each is empty. */
    private final Map<InodeId, Long> emptying = new LinkedHashMap<>();

    private final Turns<InodeId> turns = new Turns<>();

    public Directories(Tables tables, Bytes nameKey, int entriesPerStep) {
        this.tables = tables;
        this.entriesPerStep = entriesPerStep;
        try {
            hash = Mac.getInstance("HmacSHA256");
            hash.init(new SecretKeySpec(nameKey.toArray(), "HmacSHA256"));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HmacSHA256", e);
        }
        folded = new FoldedNames(tables, this::hash);
        tables.rows(StoreSchema.EMPTYING.all()).forEach(row -> emptying.put(row.key(), 0L));
    }

    /** The listener hears of each entry that is removed, in the same record. */
    public void onRemove(BiConsumer<InodeId, Entry> listener) {
        removing = listener;
    }

    public Optional<Entry> find(InodeId directory, Bytes name) {
        return isEmptying(directory)
                ? Optional.empty()
                : Optional.ofNullable(tables.get(StoreSchema.NAMES, hashed(directory, name)));
    }

    /** The name, or else the oldest that differs from it only in case. */
    public Optional<Entry> findIgnoringCase(InodeId directory, Bytes name) {
        return find(directory, name).or(() -> findOldest(directory, CaseFolding.fold(name)));
    }

    /** The oldest name that folds to this one. */
    public Optional<Entry> findOldest(InodeId directory, Bytes small) {
        if (isEmptying(directory)) {
            return Optional.empty();
        }
        if (folded.isComplete()) {
            return Stream.of(find(directory, small), folded.first(directory, small))
                    .flatMap(Optional::stream)
                    .min(Comparator.comparingLong(Entry::cookie));
        }
        List<Entry> all = stored(directory, 0, MAX_SEARCHED);
        if (all.size() == MAX_SEARCHED) {
            throw new VolumeException(Failure.TRY_LATER);
        }
        return all.stream()
                .filter(entry -> CaseFolding.fold(entry.name()).equals(small))
                .findFirst();
    }

    public List<Entry> list(InodeId directory, long afterCookie, int limit) {
        return isEmptying(directory) ? List.of() : stored(directory, afterCookie, limit);
    }

    private List<Entry> stored(InodeId directory, long afterCookie, int limit) {
        return tables
                .rows(StoreSchema.LISTINGS.under(directory.value()).after(new Cookie(directory, afterCookie)), limit)
                .stream()
                .map(Row::value)
                .toList();
    }

    /** Any one name of the inode. */
    public Optional<Link> link(InodeId inode) {
        return tables.firstKey(StoreSchema.LINKS.under(inode.value()))
                .map(link -> new Link(
                        link.directory(),
                        requireNonNull(tables.get(StoreSchema.LISTINGS, new Cookie(link.directory(), link.cookie())))
                                .name()));
    }

    public void add(InodeId directory, Entry entry) {
        if (isEmptying(directory)) {
            throw new IllegalStateException(directory + " is still being emptied");
        }
        addShadowed(directory, entry);
        tables.add(StoreSchema.LINKS, new NameOf(entry.inode(), directory, entry.cookie()));
    }

    /** Adds an entry that is no name of its inode, since only snapshots have it. */
    public void addShadowed(InodeId directory, Entry entry) {
        tables.put(StoreSchema.NAMES, hashed(directory, entry.name()), entry);
        tables.put(StoreSchema.LISTINGS, new Cookie(directory, entry.cookie()), entry);
        folded.add(directory, entry);
    }

    public void remove(InodeId directory, Entry entry) {
        removing.accept(directory, entry);
        removeShadowed(directory, entry);
        tables.delete(StoreSchema.LINKS, new NameOf(entry.inode(), directory, entry.cookie()));
    }

    public void removeShadowed(InodeId directory, Entry entry) {
        tables.delete(StoreSchema.NAMES, hashed(directory, entry.name()));
        tables.delete(StoreSchema.LISTINGS, new Cookie(directory, entry.cookie()));
        folded.remove(directory, entry);
    }

    void empty(InodeId directory) {
        Long before = emptying.get(directory);
        tables.onUndo(() -> emptying.compute(directory, (key, now) -> before));
        int limit = tables.allowance(entriesPerStep);
        List<Entry> entries = stored(directory, before == null ? 0 : before, limit);
        entries.forEach(entry -> remove(directory, entry));
        if (entries.size() == limit) {
            emptying.put(directory, entries.getLast().cookie());
            tables.add(StoreSchema.EMPTYING, directory);
        } else if (emptying.remove(directory) != null) {
            tables.delete(StoreSchema.EMPTYING, directory);
        }
    }

    void hurry(InodeId directory) {
        if (isEmptying(directory)) {
            turns.hurry(directory);
        }
    }

    boolean isEmptying(InodeId directory) {
        return emptying.containsKey(directory);
    }

    /** Takes one step of an emptying that is under way, and says whether there was one. */
    public boolean continueEmptying() {
        if (emptying.isEmpty()) {
            return false;
        }
        tables.atomically(() -> empty(turns.next(emptying.keySet())));
        return true;
    }

    /** Takes one step of folding an older folder's names, and says whether there was one. */
    public boolean continueFolding() {
        return folded.continueFolding(entriesPerStep);
    }

    private HashedName hashed(InodeId directory, Bytes name) {
        return new HashedName(directory, hash(name));
    }

    private Bytes hash(Bytes name) {
        return Bytes.of(Arrays.copyOf(hash.doFinal(name.toArray()), HASH_BYTES));
    }
}
