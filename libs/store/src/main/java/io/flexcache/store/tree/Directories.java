package io.flexcache.store.tree;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.store.table.Keys;
import io.flexcache.store.table.Tables;
import io.flexcache.store.table.Turns;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Entries, found by their name's keyed hash, by cookie, and by the inode that they name. Emptying a large directory is
 * finished in the background; it reads as empty at once, and takes no entries meanwhile. Only the loop may call it.
 */
public final class Directories {
    private static final char BY_NAME = 'N';
    private static final char BY_COOKIE = 'C';
    private static final char BY_INODE = 'P';
    private static final char EMPTYING = 'H';
    private static final int HASH_BYTES = 16;

    /** One name of an inode. */
    public record Link(InodeId directory, Bytes name) {}

    private final Tables tables;
    private final Mac hash;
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
        tables.rows(Keys.of(EMPTYING)).forEach(row -> emptying.put(new InodeId(row.part(0)), 0L));
    }

    /** The listener hears of each entry that is removed, in the same record. */
    public void onRemove(BiConsumer<InodeId, Entry> listener) {
        removing = listener;
    }

    public Optional<Entry> find(InodeId directory, Bytes name) {
        byte[] value = isEmptying(directory) ? null : tables.get(nameKey(directory, name));
        return Optional.ofNullable(value).map(Directories::decode);
    }

    public List<Entry> list(InodeId directory, long afterCookie, int limit) {
        return isEmptying(directory) ? List.of() : stored(directory, afterCookie, limit);
    }

    private List<Entry> stored(InodeId directory, long afterCookie, int limit) {
        byte[] from = Keys.after(Keys.of(BY_COOKIE, directory.value(), afterCookie));
        return tables.rows(Keys.of(BY_COOKIE, directory.value()), from, limit).stream()
                .map(row -> decode(row.value()))
                .toList();
    }

    /** Any one name of the inode. */
    public Optional<Link> link(InodeId inode) {
        byte[] prefix = Keys.of(BY_INODE, inode.value());
        return tables.rows(prefix, prefix, 1).stream()
                .findFirst()
                .map(row -> new Link(
                        new InodeId(row.part(1)),
                        decode(requireNonNull(tables.get(Keys.of(BY_COOKIE, row.part(1), row.part(2)))))
                                .name()));
    }

    public void add(InodeId directory, Entry entry) {
        if (isEmptying(directory)) {
            throw new IllegalStateException(directory + " is still being emptied");
        }
        addShadowed(directory, entry);
        tables.put(Keys.of(BY_INODE, entry.inode().value(), directory.value(), entry.cookie()), new byte[0]);
    }

    /** Adds an entry that is no name of its inode, since only snapshots have it. */
    public void addShadowed(InodeId directory, Entry entry) {
        byte[] value = new Encoder()
                .bytes(entry.name())
                .number(entry.inode().value())
                .number(entry.type().code())
                .number(entry.cookie())
                .toArray();
        tables.put(nameKey(directory, entry.name()), value);
        tables.put(Keys.of(BY_COOKIE, directory.value(), entry.cookie()), value);
    }

    public void remove(InodeId directory, Entry entry) {
        removing.accept(directory, entry);
        removeShadowed(directory, entry);
        tables.delete(Keys.of(BY_INODE, entry.inode().value(), directory.value(), entry.cookie()));
    }

    public void removeShadowed(InodeId directory, Entry entry) {
        tables.delete(nameKey(directory, entry.name()));
        tables.delete(Keys.of(BY_COOKIE, directory.value(), entry.cookie()));
    }

    void empty(InodeId directory) {
        Long before = emptying.get(directory);
        tables.onUndo(() -> emptying.compute(directory, (key, now) -> before));
        int limit = tables.allowance(entriesPerStep);
        List<Entry> entries = stored(directory, before == null ? 0 : before, limit);
        entries.forEach(entry -> remove(directory, entry));
        if (entries.size() == limit) {
            emptying.put(directory, entries.getLast().cookie());
            tables.put(Keys.of(EMPTYING, directory.value()), new byte[0]);
        } else if (emptying.remove(directory) != null) {
            tables.delete(Keys.of(EMPTYING, directory.value()));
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

    private byte[] nameKey(InodeId directory, Bytes name) {
        return Keys.join(Keys.of(BY_NAME, directory.value()), Arrays.copyOf(hash.doFinal(name.toArray()), HASH_BYTES));
    }

    private static Entry decode(byte[] stored) {
        var value = new Decoder(stored);
        return new Entry(value.bytes(), new InodeId(value.number()), FileType.of(value.integer()), value.number());
    }
}
