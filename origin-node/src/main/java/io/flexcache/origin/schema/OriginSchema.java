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
import java.util.Optional;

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

    public record Issued(String name, Instant expires, boolean used, boolean forMirror) {}

    public static final Table<Bytes, Issued> OFFERS = SCHEMA.table(
            "f",
            KeyCodec.bytes("a passphrase's SHA-256"),
            Codec.of(
                    (offer, out) -> out.bytes(Bytes.of(offer.name))
                            .time(offer.expires)
                            .flag(offer.used)
                            .flag(offer.forMirror),
                    in -> new Issued(in.bytes().toString(), in.time(), in.flag(), in.hasMore() && in.flag())),
            "an offer's name, expiry, whether it is used, and whether it is for a mirror");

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

    // Eras.

    /**
     * The time since a restore from a backup, or a promotion. The first has the number zero.
     *
     * @param lastLoss the last era whose beginning lost changes
     * @param horizon the time of the state that that one began with
     * @param lastInherited the caches up to this number enrolled in earlier eras
     */
    public record Era(long number, long lastLoss, Instant horizon, long lastInherited) {}

    public static final Cell<Era> ERA = SCHEMA.cell(
            "s 0",
            Codec.of(
                    (era, out) -> out.number(era.number)
                            .number(era.lastLoss)
                            .time(era.horizon)
                            .number(era.lastInherited),
                    in -> new Era(in.number(), in.number(), in.time(), in.number())),
            "the era, the last one whose beginning lost changes, the time of the state that that began with, and the last cache number of earlier eras");

    public static final Cell<Codec.Empty> AWAITING_CACHES = SCHEMA.cell(
            "s 1", Codec.EMPTY, "empty: the caches that do not return soon are yet to lose their delegations");

    public static final Cell<Codec.Empty> DROPPING_CACHES =
            SCHEMA.cell("s 2", Codec.EMPTY, "empty: this is a clone, and its source's caches are yet to be forgotten");

    public record LostCaches(long last, Instant since) {}

    public static final Table<Long, LostCaches> LOST_CACHES = SCHEMA.table(
            "s 3",
            KeyCodec.number("cache"),
            Codec.of(
                    (lost, out) -> out.number(lost.last).time(lost.since),
                    in -> new LostCaches(in.number(), in.time())),
            "caches from this number on may have enrolled, unknown to this origin: the last such number, and since when");

    public static final Table<Bytes, Codec.Empty> TAKEN_BACK = SCHEMA.table(
            "s 4", KeyCodec.bytes("a key's fingerprint"), Codec.EMPTY, "empty: that one has returned once");

    /** {@code successor} is the mirror that has taken over, or is about to. */
    public record Fence(PeerId successor, String name, Instant since) {}

    public static final Cell<Fence> FENCE = SCHEMA.cell(
            "s 5",
            Codec.of(
                    (fence, out) ->
                            out.number(fence.successor.value()).text(fence.name).time(fence.since),
                    in -> new Fence(new PeerId(in.number()), in.text(), in.time())),
            "the origin serves no more: the number and name of the mirror that takes over, and since when");

    // Mirrors.

    /** {@code base} and {@code target} are snapshots' ids, or zero. */
    public record Mirror(String address, long cachesAfter, long base, long target) {}

    public static final Table<PeerId, Mirror> MIRRORS = SCHEMA.table(
            "m 0",
            KeyCodec.of("peer", peer -> new long[] {peer.value()}, OriginSchema::readCache),
            Codec.of(
                    (mirror, out) -> out.text(mirror.address)
                            .number(mirror.cachesAfter)
                            .number(mirror.base)
                            .number(mirror.target),
                    in -> new Mirror(in.text(), in.number(), in.number(), in.number())),
            "that peer is a mirror: its address, where its caches' numbers begin, the snapshot that it has, and the one that it is sent");

    /** What a mirror is to do. Stored by its place. */
    public enum Aim {
        FOLLOW,
        TAKE_OVER,
        FORCE,
        /** It has its origin's last state. */
        TAKE_OVER_NOW,
        TAKEN_OVER,
        FORCED
    }

    /**
     * That this origin is a mirror.
     *
     * @param state the time of its origin's snapshot that its tree equals
     * @param asOf when that was the origin's state, by this node's clock
     * @param ownSnapshots those with ids up to this one are its own, and not its origin's
     */
    public record Following(
            Aim aim, Optional<Instant> state, Instant asOf, boolean isEmpty, long ownSnapshots, long cachesAfter) {
        public Following with(Aim other) {
            return new Following(other, state, asOf, isEmpty, ownSnapshots, cachesAfter);
        }
    }

    @SuppressWarnings("EnumOrdinal")
    public static final Cell<Following> FOLLOWING = SCHEMA.cell(
            "m 1",
            Codec.of(
                    (row, out) -> {
                        out.number(row.aim.ordinal())
                                .time(row.asOf)
                                .flag(row.isEmpty)
                                .number(row.ownSnapshots)
                                .number(row.cachesAfter);
                        row.state.ifPresent(out::time);
                    },
                    in -> {
                        Aim aim = Aim.values()[in.integer()];
                        Instant asOf = in.time();
                        boolean isEmpty = in.flag();
                        long own = in.number();
                        long cachesAfter = in.number();
                        return new Following(
                                aim,
                                in.hasMore() ? Optional.of(in.time()) : Optional.empty(),
                                asOf,
                                isEmpty,
                                own,
                                cachesAfter);
                    }),
            "this is a mirror: its aim (follow, take over, force, take over now, taken over, forced), when it was current, whether it is empty, the last snapshot of its own, where its caches' numbers begin, and the time of the origin's snapshot that it equals");

    public static final Cell<String> FOLLOWED_OFFER =
            SCHEMA.cell("m 2", Codec.TEXT, "the hash of the last offer by which this origin became a mirror");

    public static final Cell<Codec.Empty> OLD_ORIGIN_UNFENCED = SCHEMA.cell(
            "m 3", Codec.EMPTY, "empty: the origin that this one has replaced by force has yet to hear of it");

    /**
     * A transfer that a mirror is receiving.
     *
     * @param next nothing once it has all
     * @param items how many it has
     * @param end where in the staging stream their data ends
     */
    public record Incoming(Wire.Transfer transfer, Instant asOf, Optional<Wire.Spot> next, long items, long end) {}

    private static final Codec<Wire.Transfer> TRANSFERS = MessageCodec.of(Wire.Transfer.parser());
    private static final Codec<Wire.Spot> SPOTS = MessageCodec.of(Wire.Spot.parser());

    public static final Cell<Incoming> INCOMING = SCHEMA.cell(
            "m 4",
            Codec.of(
                    (row, out) -> {
                        out.array(row.transfer.toByteArray())
                                .time(row.asOf)
                                .number(row.items)
                                .number(row.end);
                        row.next.ifPresent(spot -> out.array(spot.toByteArray()));
                    },
                    in -> {
                        Wire.Transfer transfer = TRANSFERS.decode().apply(in.array());
                        Instant asOf = in.time();
                        long items = in.number();
                        long end = in.number();
                        return new Incoming(
                                transfer,
                                asOf,
                                in.hasMore() ? Optional.of(SPOTS.decode().apply(in.array())) : Optional.empty(),
                                items,
                                end);
                    }),
            "the `Transfer` that is arriving, when it was current, its items so far, the end of their data, and the next `Spot` unless it is whole");

    public static final Table<Long, Wire.Item> STAGED = SCHEMA.table(
            "m 5",
            KeyCodec.number("number"),
            MessageCodec.of(Wire.Item.parser()),
            "an `Item` that has yet to be applied, without its data");

    public static final Cell<Wire.Caches> INHERITED_CACHES =
            SCHEMA.cell("m 6", MessageCodec.of(Wire.Caches.parser()), "a mirror's origin's `Caches`");

    public static final Cell<Wire.Counters> INHERITED_COUNTERS =
            SCHEMA.cell("m 7", MessageCodec.of(Wire.Counters.parser()), "a mirror's origin's `Counters`");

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
