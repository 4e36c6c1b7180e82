package io.flexcache.origin.schema;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.VolumeSettings;
import io.flexcache.node.folder.MessageCodec;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Cell;
import io.flexcache.store.table.Codec;
import io.flexcache.store.table.KeyCodec;
import io.flexcache.store.table.Schema;
import io.flexcache.store.table.Table;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.quota.Amount;
import io.flexcache.volume.quota.Subject;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Every row that an origin adds to the store's. {@code make generate} copies the list to docs/formats.md. */
public final class OriginSchema {
    private static final Schema SCHEMA = Schema.ofNode();

    private OriginSchema() {}

    public static List<Schema.Line> lines() {
        return SCHEMA.lines();
    }

    private static PeerId readCache(ByteBuffer key) {
        return new PeerId(key.getLong());
    }

    private static Subject readSubject(ByteBuffer key) {
        return new Subject(Subject.Kind.of(key.getLong()), key.getLong());
    }

    // Caches.

    /** A row of release 0.1.0 lacks the lease, which was always the default. */
    public record Enrolled(
            String name, Bytes key, Wire.Mark lastSeen, boolean endless, long credit, Duration longestLease) {}

    public static final Table<PeerId, Enrolled> CACHES = SCHEMA.table(
            "p",
            KeyCodec.of("cache", cache -> new long[] {cache.value()}, OriginSchema::readCache),
            Codec.of(
                    (cache, out) -> out.bytes(Bytes.of(cache.name))
                            .bytes(cache.key)
                            .number(cache.lastSeen.getRun())
                            .number(cache.lastSeen.getSequence())
                            .flag(cache.endless)
                            .number(cache.credit)
                            .number(cache.longestLease.toSeconds()),
                    in -> new Enrolled(
                            in.bytes().toString(),
                            in.bytes(),
                            Wire.Mark.newBuilder()
                                    .setRun(in.number())
                                    .setSequence(in.number())
                                    .build(),
                            in.flag(),
                            in.number(),
                            Duration.ofSeconds(
                                    in.hasMore() ? in.number() : VolumeSettings.DEFAULT_PEERING_LEASE_SECONDS))),
            "name, key fingerprint, last run and sequence number seen, whether its lease is endless, credit, its longest lease in seconds");

    public static final Cell<Long> LAST_CACHE = SCHEMA.cell("q", Codec.NUMBER, "the last cache number");

    public record Issued(String name, Instant expires, boolean used) {}

    public static final Table<Bytes, Issued> OFFERS = SCHEMA.table(
            "f",
            KeyCodec.bytes("a passphrase's SHA-256"),
            Codec.of(
                    (offer, out) ->
                            out.bytes(Bytes.of(offer.name)).time(offer.expires).flag(offer.used),
                    in -> new Issued(in.bytes().toString(), in.time(), in.flag())),
            "an offer's name, expiry, and whether it is used");

    // Delegations.

    public static final Cell<Long> STARTS =
            SCHEMA.cell("b", Codec.NUMBER, "the count of starts, which keeps generations rising");

    public static final Cell<Long> SERVES_WINDOWS =
            SCHEMA.cell("w", Codec.NUMBER, "1 while some site may be serving SMB");

    public record Holder(InodeId inode, PeerId cache, boolean ofLocks) {}

    public record Granted(Wire.Kind kind, long generation, boolean coversLocks, long applied) {}

    public static final Table<Holder, Granted> DELEGATIONS = SCHEMA.table(
            "d",
            KeyCodec.of(
                    "inode, cache, 1 for locks",
                    key -> new long[] {key.inode.value(), key.cache.value(), key.ofLocks ? 1 : 0},
                    in -> new Holder(KeyCodec.readInode(in), readCache(in), in.getLong() != 0)),
            Codec.of(
                    (held, out) -> out.number(held.kind.getNumber())
                            .number(held.generation)
                            .flag(held.coversLocks)
                            .number(held.applied),
                    in -> new Granted(
                            requireNonNull(Wire.Kind.forNumber(in.integer())), in.number(), in.flag(), in.number())),
            "kind, generation, whether it covers locks, last change applied");

    public record FileAt(InodeId file, PeerId cache) {}

    public static final Table<FileAt, Wire.FileClaims> CLAIMS = SCHEMA.table(
            "c",
            KeyCodec.of(
                    "inode, cache",
                    key -> new long[] {key.file.value(), key.cache.value()},
                    in -> new FileAt(KeyCodec.readInode(in), readCache(in))),
            MessageCodec.of(Wire.FileClaims.parser()),
            "the cache's opens and locks, as `FileClaims`");

    public record Fenced(PeerId cache, long inode, long generation) {}

    public static final Table<Fenced, Wire.Revoked.Item> REVOKES = SCHEMA.table(
            "v",
            KeyCodec.of(
                    "cache, inode, generation",
                    key -> new long[] {key.cache.value(), key.inode, key.generation},
                    in -> new Fenced(readCache(in), in.getLong(), in.getLong())),
            MessageCodec.of(Wire.Revoked.Item.parser()),
            "a revoke that the cache has not heard of, as `Revoked.Item`");

    // Changes.

    public static final Cell<Long> LAST_INODE = SCHEMA.cell("i", Codec.NUMBER, "the last inode number");

    public record Forwarded(PeerId cache, long operation) {}

    public static final Table<Forwarded, Wire.Done> OUTCOMES = SCHEMA.table(
            "r",
            KeyCodec.of(
                    "cache, operation",
                    key -> new long[] {key.cache.value(), key.operation},
                    in -> new Forwarded(readCache(in), in.getLong())),
            MessageCodec.of(Wire.Done.parser()),
            "an outcome that the cache has not confirmed, as `Done`");

    public static final Table<InodeId, Codec.Empty> ORPHANS =
            SCHEMA.table("o", KeyCodec.inode("inode"), Codec.EMPTY, "empty: it has no name, and may be open");

    public record InodeGroup(PeerId cache, long group) {}

    public static final Table<InodeGroup, Codec.Empty> GIVEN = SCHEMA.table(
            "e",
            KeyCodec.of(
                    "cache, inode / 256",
                    key -> new long[] {key.cache.value(), key.group},
                    in -> new InodeGroup(readCache(in), in.getLong())),
            Codec.EMPTY,
            "empty: the cache was given one of these inodes, or any if the number is -1");

    public static final Cell<Codec.Empty> GIVEN_IS_KEPT = SCHEMA.head(GIVEN, Codec.EMPTY, "empty: such rows are kept");

    public static final Cell<Long> RECOUNTED_UP_TO = SCHEMA.cell(
            "u", Codec.NUMBER, "the inode up to which files' bytes are recounted, or 2^63 - 1 when all are");

    public static final Table<Bytes, Codec.Empty> RESTORES =
            SCHEMA.table("z", KeyCodec.bytes("a FlexCacheRestore's uid"), Codec.EMPTY, "empty: its restore has begun");

    // Quotas.

    public record Tally(Amount used, long countedUpTo) {}

    public static final Table<Subject, Tally> USAGE = SCHEMA.table(
            "g 0",
            KeyCodec.of(
                    "kind, id", subject -> new long[] {subject.kind().code(), subject.id()}, OriginSchema::readSubject),
            Codec.of(
                    (tally, out) -> out.number(tally.used.bytes())
                            .number(tally.used.files())
                            .number(tally.countedUpTo),
                    in -> new Tally(new Amount(in.number(), in.number()), in.number())),
            "a quota's usage: bytes, files, and the inode up to which it is counted. The kinds are user, group and folder, from 0");

    public record SubjectAt(Subject subject, PeerId cache) {}

    public static final Table<SubjectAt, Amount> QUOTA_CREDITS = SCHEMA.table(
            "g 1",
            KeyCodec.of(
                    "kind, id, cache",
                    key -> new long[] {key.subject.kind().code(), key.subject.id(), key.cache.value()},
                    in -> new SubjectAt(readSubject(in), readCache(in))),
            Codec.of(
                    (credit, out) -> out.number(credit.bytes()).number(credit.files()),
                    in -> new Amount(in.number(), in.number())),
            "that cache's credit: bytes, files");

    public static final Cell<Codec.Empty> TOP_FOLDERS_DUE =
            SCHEMA.cell("g 2", Codec.EMPTY, "empty: inodes' top-level folders are being corrected");
}
