package io.flexcache.cache.schema;

import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Prepopulation;
import io.flexcache.node.folder.MessageCodec;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Cell;
import io.flexcache.store.table.Codec;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.KeyCodec;
import io.flexcache.store.table.Schema;
import io.flexcache.store.table.Table;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** Every row that a cache adds to the store's. {@code make generate} copies the list to docs/formats.md. */
public final class CacheSchema {
    private static final Schema SCHEMA = Schema.ofNode();

    private CacheSchema() {}

    public static List<Schema.Line> lines() {
        return SCHEMA.lines();
    }

    // What the origin has said.

    public static final Cell<Wire.Mark> LAST_SEEN =
            SCHEMA.cell("m", MessageCodec.of(Wire.Mark.parser()), "the origin's last `Mark`");

    public static final Cell<Long> ERA =
            SCHEMA.cell("e", Codec.NUMBER, "the origin's era that the copies and delegations are of");

    public static final Cell<Wire.Lease> TERMS = SCHEMA.cell(
            "v",
            MessageCodec.of(Wire.Lease.parser()),
            "a `Lease` with only its length, whether it is endless, and the origin's settings");

    public static final Cell<Long> CREDIT = SCHEMA.cell("k", Codec.NUMBER, "the credit, in bytes");

    public static final Cell<Long> CHARGES_CUTS =
            SCHEMA.cell("k 1", Codec.NUMBER, "1 if changes are charged for the compressed blocks that they may cut");

    public static final Cell<Wire.Quotas> QUOTAS =
            SCHEMA.cell("q", MessageCodec.of(Wire.Quotas.parser()), "the credit for each quota, as `Quotas`");

    public static final Cell<String> REFUSAL = SCHEMA.cell("y", Codec.TEXT, "why the origin last refused the cache");

    // Copies and changes.

    public static final Table<InodeId, Long> LISTED_UP_TO =
            SCHEMA.table("l", KeyCodec.inode("directory"), Codec.NUMBER, "the cookie up to which the copy is complete");

    public record WriteDelegation(
            long generation,
            boolean directory,
            boolean coversLocks,
            Wire.FileClaims foreign,
            long lastChange,
            boolean unlinked,
            boolean discarded) {}

    private static final Codec<Wire.FileClaims> CLAIMS = MessageCodec.of(Wire.FileClaims.parser());

    public static final Table<InodeId, WriteDelegation> WRITE_DELEGATIONS = SCHEMA.table(
            "h",
            KeyCodec.inode("inode"),
            Codec.of(
                    (held, out) -> out.number(held.generation)
                            .flag(held.directory)
                            .flag(held.coversLocks)
                            .array(CLAIMS.encode().apply(held.foreign))
                            .number(held.lastChange)
                            .flag(held.unlinked)
                            .flag(held.discarded),
                    in -> new WriteDelegation(
                            in.number(),
                            in.flag(),
                            in.flag(),
                            CLAIMS.decode().apply(in.array()),
                            in.number(),
                            in.flag(),
                            in.flag())),
            "a write delegation: generation, is a directory, covers locks, others' `FileClaims`, last change, is unlinked, is discarded");

    public static final Table<Long, Wire.Change> JOURNAL = SCHEMA.table(
            "j",
            KeyCodec.number("number"),
            MessageCodec.of(Wire.Change.parser()),
            "a dirty `Change`, without its data");

    public static final Cell<Long> LAST_INODE = SCHEMA.cell("i", Codec.NUMBER, "the last inode serial");

    // What an administrator has asked for.

    /** It is whole once all of the inode's extents have moved to its stream. */
    public record AsideFile(boolean whole, InodeId inode, long size, int mode, List<Bytes> path) {}

    public static final Table<Long, AsideFile> SET_ASIDE = SCHEMA.table(
            "s",
            KeyCodec.number("stream"),
            Codec.of(
                    (file, out) -> {
                        out.flag(file.whole)
                                .number(file.inode.value())
                                .number(file.size)
                                .number(file.mode);
                        file.path.forEach(out::bytes);
                    },
                    in -> new AsideFile(in.flag(), new InodeId(in.number()), in.number(), in.integer(), readNames(in))),
            "a file set aside: is whole, inode, size, mode, the names of its path");

    public static final Cell<String> SALVAGED_TO =
            SCHEMA.cell("t", Codec.TEXT, "the folder that files were last salvaged to");

    public static final Table<Long, Prepopulation> PREPOPULATIONS = SCHEMA.table(
            "p",
            KeyCodec.number("number"),
            new Codec<>(Codec.TEXT.encode().compose(AdminJson::write), CacheSchema::readPrepopulation),
            "a `Prepopulation`, as JSON");

    public static final Cell<Codec.Empty> LEAVING =
            SCHEMA.cell("x", Codec.EMPTY, "empty: the cache was asked to leave");

    private static List<Bytes> readNames(Decoder in) {
        List<Bytes> names = new ArrayList<>();
        while (in.hasMore()) {
            names.add(in.bytes());
        }
        return names;
    }

    private static Prepopulation readPrepopulation(byte[] json) {
        try {
            return AdminJson.MAPPER.readValue(json, Prepopulation.class);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
