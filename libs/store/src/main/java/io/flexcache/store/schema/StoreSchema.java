package io.flexcache.store.schema;

import io.flexcache.store.disk.MirroredIndex;
import io.flexcache.store.log.Position;
import io.flexcache.store.table.Cell;
import io.flexcache.store.table.Codec;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.KeyCodec;
import io.flexcache.store.table.Schema;
import io.flexcache.store.table.Table;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Every row that the store keeps, at either kind of node. {@code make generate} copies the list to docs/formats.md. */
public final class StoreSchema {
    private static final Schema SCHEMA = Schema.ofStore();

    private StoreSchema() {}

    public static List<Schema.Line> lines() {
        return SCHEMA.lines();
    }

    // The log and the index.

    public static final Cell<Position> CHECKPOINT = SCHEMA.cell(
            "K",
            Codec.of(
                    (at, out) -> out.number(at.segment()).number(at.offset()).number(at.sequence()),
                    in -> new Position(in.number(), in.number(), in.number())),
            "the checkpoint: segment, offset, sequence number");

    static {
        SCHEMA.reserve(MirroredIndex.COMMITS_KEY, "the database's count of commits, in 8 bytes; never encrypted");
    }

    public static final Cell<Long> CURRENT_RUN = SCHEMA.cell("U", Codec.NUMBER, "the current run");

    public static final Table<Long, Long> ENDED_RUNS =
            SCHEMA.table("T", KeyCodec.number("run"), Codec.NUMBER, "the last sequence number of an earlier run");

    /** A pass ends with the segment that was active at its start, or newer data could keep it from ever coming round. */
    public record ScrubPlace(long notBefore, long lastSegment, long inIndex, long segment) {}

    public static final Cell<ScrubPlace> SCRUB = SCHEMA.cell(
            "D",
            Codec.of(
                    (at, out) -> out.number(at.notBefore)
                            .number(at.lastSegment)
                            .number(at.inIndex)
                            .number(at.segment),
                    in -> new ScrubPlace(in.number(), in.number(), in.number(), in.number())),
            "the scrub's place: when its rest ends, the pass's last segment, the index file and the segment that it has reached");

    // The tree.

    public static final Table<InodeId, Attributes> INODES = SCHEMA.table(
            "I",
            KeyCodec.inode("inode"),
            InodeCodec::encode,
            InodeCodec::decode,
            "attributes, in the order of `InodeCodec`. The rights that the mode withholds from a named ACL entry are in its flags, 16 bits up");

    private static final Codec<Entry> ENTRY = Codec.of(
            (entry, out) -> out.bytes(entry.name())
                    .number(entry.inode().value())
                    .number(entry.type().code())
                    .number(entry.cookie()),
            in -> new Entry(in.bytes(), new InodeId(in.number()), FileType.of(in.integer()), in.number()));

    public record HashedName(InodeId directory, Bytes hash) {}

    public static final Table<HashedName, Entry> NAMES = SCHEMA.table(
            "N",
            new KeyCodec<>(
                    "directory, 16 bytes of the name's HMAC-SHA256",
                    key -> new long[] {key.directory.value()},
                    key -> key.hash.toArray(),
                    in -> new HashedName(KeyCodec.readInode(in), KeyCodec.readTail(in))),
            ENTRY,
            "name, inode, type, cookie");

    public record Cookie(InodeId directory, long cookie) {}

    public static final Table<Cookie, Entry> LISTINGS = SCHEMA.table(
            "C",
            KeyCodec.of(
                    "directory, cookie",
                    key -> new long[] {key.directory.value(), key.cookie},
                    in -> new Cookie(KeyCodec.readInode(in), in.getLong())),
            ENTRY,
            "name, inode, type, cookie");

    public record FoldedName(InodeId directory, long high, long low, long cookie) {}

    public static final Table<FoldedName, Codec.Empty> FOLDED_NAMES = SCHEMA.table(
            "J 7",
            KeyCodec.of(
                    "directory, 16 bytes of the folded name's HMAC-SHA256, cookie",
                    key -> new long[] {key.directory.value(), key.high, key.low, key.cookie},
                    in -> new FoldedName(KeyCodec.readInode(in), in.getLong(), in.getLong(), in.getLong())),
            Codec.EMPTY,
            "empty: that entry's name has capitals, and folds to this");

    public static final Cell<Long> ALL_FOLDED =
            SCHEMA.cell("J 8", Codec.NUMBER, "1 once every name with capitals has its folded row");

    public record NameOf(InodeId inode, InodeId directory, long cookie) {}

    public static final Table<NameOf, Codec.Empty> LINKS = SCHEMA.table(
            "P",
            KeyCodec.of(
                    "inode, directory, cookie",
                    key -> new long[] {key.inode.value(), key.directory.value(), key.cookie},
                    in -> new NameOf(KeyCodec.readInode(in), KeyCodec.readInode(in), in.getLong())),
            Codec.EMPTY,
            "empty: that entry names the inode");

    public static final Table<InodeId, Codec.Empty> EMPTYING =
            SCHEMA.table("H", KeyCodec.inode("directory"), Codec.EMPTY, "empty: its entries are still being cleared");

    // Data.

    /** An extent is kept under its end, so that a forward scan finds what covers an offset. */
    public record ExtentEnd(long stream, long end) {}

    public static final Table<ExtentEnd, Extent> EXTENTS = SCHEMA.table(
            "X",
            KeyCodec.of(
                    "stream, end",
                    key -> new long[] {key.stream, key.end},
                    in -> new ExtentEnd(in.getLong(), in.getLong())),
            Extent::encode,
            (key, stored) -> Extent.decode(key.stream, key.end, stored),
            "length, stamp, then 0 for a hole, 1 for lost data, or 2 and segment, offset, block length, checksum, skip, or 3 for a Zstandard block, with its plain length and then the same, or 4 for shared data, with its offset in the pool");

    public record ExtentIn(long segment, long stream, long end) {}

    public static final Table<ExtentIn, Codec.Empty> SEGMENT_EXTENTS = SCHEMA.table(
            "R",
            KeyCodec.of(
                    "segment, stream, end",
                    key -> new long[] {key.segment, key.stream, key.end},
                    in -> new ExtentIn(in.getLong(), in.getLong(), in.getLong())),
            Codec.EMPTY,
            "empty: that extent's data lies in the segment");

    /** A range on its way to being one hole, or unknown. Nothing is left of it before {@code reached}. */
    public record Clearing(long start, long end, boolean hole, long stamp, long reached) {}

    public static final Table<Long, Clearing> CLEARINGS = SCHEMA.table(
            "G",
            KeyCodec.number("stream"),
            Codec.of(
                    (range, out) -> out.number(range.start)
                            .number(range.end)
                            .flag(range.hole)
                            .number(range.stamp)
                            .number(range.reached),
                    in -> new Clearing(in.number(), in.number(), in.flag(), in.number(), in.number())),
            "a range that is still being cleared: start, end, whether it becomes a hole, stamp, offset reached");

    public static final Cell<Codec.Empty> HAS_COMPRESSED =
            SCHEMA.cell("E 1", Codec.EMPTY, "empty: the store may hold compressed blocks");

    // Copies.

    public static final Table<Long, List<Long>> PAGE_USERS = SCHEMA.table(
            "J 3",
            KeyCodec.number("block"),
            Codec.of((users, out) -> users.forEach(out::number), in -> {
                List<Long> users = new ArrayList<>();
                while (in.hasMore()) {
                    users.add(in.number());
                }
                return users;
            }),
            "for each 4 KiB of that block of the pool, how many extents share some of it");

    public static final Cell<Long> POOL_BLOCKS = SCHEMA.cell("J 4", Codec.NUMBER, "the pool's next block");

    public record SharedTotals(long usedBytes, long pooledBytes) {}

    public static final Cell<SharedTotals> ALL_SHARED = SCHEMA.cell(
            "J 5",
            Codec.of(
                    (all, out) -> out.number(all.usedBytes).number(all.pooledBytes),
                    in -> new SharedTotals(in.number(), in.number())),
            "the summed lengths of the extents of shared data, and of those of the pool");

    /** What is left of a copy: the target's range, where its content starts in the source, and in how many extents. */
    public record Copying(InodeId source, long sourceStart, long start, long end, long stamp, long extents) {}

    public static final Table<Long, Copying> COPYINGS = SCHEMA.table(
            "J 6",
            KeyCodec.number("stream"),
            Codec.of(
                    (rest, out) -> out.number(rest.source.value())
                            .number(rest.source.snapshot())
                            .number(rest.sourceStart)
                            .number(rest.start)
                            .number(rest.end)
                            .number(rest.stamp)
                            .number(rest.extents),
                    in -> new Copying(
                            new InodeId(in.number(), in.number()),
                            in.number(),
                            in.number(),
                            in.number(),
                            in.number(),
                            in.number())),
            "a range that still reads from a copy's source: the source's inode, snapshot and offset, then start, end, stamp, extents left");

    // Room.

    public static final Table<Long, Long> LIVE_BYTES =
            SCHEMA.table("L", KeyCodec.number("segment"), Codec.NUMBER, "its live bytes");

    public static final Cell<Long> ALL_LIVE_BYTES = SCHEMA.cell("J 0", Codec.NUMBER, "all live bytes");

    /**
     * A segment that is written no more.
     *
     * @param strandedBytes what compaction would gain, had it not met damage
     * @param writtenBytes no record reaches past this
     * @param usedAt in seconds since 1970; zero until tiering has looked at it
     */
    public record SealedSegment(long bytes, long rank, long strandedBytes, long writtenBytes, long usedAt) {}

    public static final Table<Long, SealedSegment> SEALED = SCHEMA.table(
            "F",
            KeyCodec.number("segment"),
            Codec.of(
                    (row, out) -> out.number(row.bytes)
                            .number(row.rank)
                            .number(row.strandedBytes)
                            .number(row.writtenBytes)
                            .number(row.usedAt),
                    in -> {
                        long bytes = in.number();
                        return new SealedSegment(
                                bytes,
                                in.number(),
                                in.number(),
                                in.hasMore() ? in.number() : bytes,
                                in.hasMore() ? in.number() : 0);
                    }),
            "a sealed segment's size, rank, stranded bytes, written bytes and last use. The rank is its live share in fortieths, plus 100 if it is cold. It is 254 while a cold one's file awaits deletion, and 255 if compaction could not read it, which strands its dead bytes");

    public record Ranked(long rank, long segment) {}

    public static final Table<Ranked, Codec.Empty> RANKS = SCHEMA.table(
            "B",
            KeyCodec.of(
                    "rank, segment",
                    key -> new long[] {key.rank, key.segment},
                    in -> new Ranked(in.getLong(), in.getLong())),
            Codec.EMPTY,
            "empty");

    /** {@code next} is the first segment that has not been entered. */
    public record SealedTotals(long next, long bytes, long strandedBytes) {}

    public static final Cell<SealedTotals> ALL_SEALED = SCHEMA.cell(
            "J 1",
            Codec.of(
                    (all, out) -> out.number(all.next).number(all.bytes).number(all.strandedBytes),
                    in -> new SealedTotals(in.number(), in.number(), in.number())),
            "the first segment not yet entered in `F`, and the sums of sizes and of stranded bytes");

    public static final Table<InodeId, Long> RESERVED_BYTES = SCHEMA.table(
            "A", KeyCodec.inode("inode"), Codec.NUMBER, "the bytes that are allocated and not yet written");

    public static final Cell<Long> ALL_RESERVED_BYTES = SCHEMA.cell("J 2", Codec.NUMBER, "the sum of `A`");

    // Deduplication.

    /** Where a block with some hash was last seen. The stream may have lost it since. */
    public record Sighting(long stream, long end, long segment, long offset) {}

    public static final Table<Bytes, Sighting> SIGHTINGS = SCHEMA.table(
            "E 2",
            KeyCodec.bytes("16 bytes of a block's HMAC-SHA256"),
            Codec.of(
                    (seen, out) -> out.number(seen.stream)
                            .number(seen.end)
                            .number(seen.segment)
                            .number(seen.offset),
                    in -> new Sighting(in.number(), in.number(), in.number(), in.number())),
            "the extent that had that block: stream, end, segment, offset");

    public static final Table<Long, Codec.Empty> SUSPECT_SEGMENTS = SCHEMA.table(
            "E 3",
            KeyCodec.number("segment"),
            Codec.EMPTY,
            "empty: damage was met in it, so no new data shares its blocks");

    public record PoolUser(long block, long stream, long end) {}

    public static final Table<PoolUser, Codec.Empty> POOL_USERS = SCHEMA.table(
            "E 4",
            KeyCodec.of(
                    "block, stream, end",
                    key -> new long[] {key.block, key.stream, key.end},
                    in -> new PoolUser(in.getLong(), in.getLong(), in.getLong())),
            Codec.EMPTY,
            "empty: that extent shares that block of the pool; only at a cache");

    // Buckets.

    public record ColdTotals(long segments, long liveBytes) {}

    public static final Cell<ColdTotals> ALL_COLD = SCHEMA.cell(
            "Q 3",
            Codec.of(
                    (all, out) -> out.number(all.segments).number(all.liveBytes),
                    in -> new ColdTotals(in.number(), in.number())),
            "how many segments are cold, and their live bytes");

    /**
     * A prefix of a bucket that has segments of this store.
     *
     * @param writer the folder's name there, beneath which it makes objects
     * @param holdsCold whether cold segments may be read from it
     * @param inDoubt whether the next backup is to share no page with the last
     */
    public record Place(String url, String endpoint, String region, String writer, boolean holdsCold, boolean inDoubt) {
        public Place at(String otherUrl, String otherEndpoint, String otherRegion) {
            return new Place(otherUrl, otherEndpoint, otherRegion, writer, holdsCold, inDoubt);
        }
    }

    public static final Table<Long, Place> PLACES = SCHEMA.table(
            "Q 4",
            KeyCodec.number("place"),
            Codec.of(
                    (place, out) -> out.text(place.url)
                            .text(place.endpoint)
                            .text(place.region)
                            .text(place.writer)
                            .flag(place.holdsCold)
                            .flag(place.inDoubt),
                    in -> new Place(in.text(), in.text(), in.text(), in.text(), in.flag(), in.flag())),
            "a bucket's prefix: URL, endpoint, region, this folder's name as a writer, whether it has cold data, whether its pages are in doubt");

    public record SegmentAt(long place, long segment) {}

    /** {@code bytes} is the length of what it holds, without its checksums. */
    public record StoredObject(String name, long bytes) {}

    private static final KeyCodec<SegmentAt> SEGMENT_AT = KeyCodec.of(
            "place, segment",
            key -> new long[] {key.place, key.segment},
            in -> new SegmentAt(in.getLong(), in.getLong()));

    public static final Table<SegmentAt, StoredObject> OBJECTS = SCHEMA.table(
            "Q 5",
            SEGMENT_AT,
            Codec.of(
                    (object, out) -> out.text(object.name).number(object.bytes),
                    in -> new StoredObject(in.text(), in.number())),
            "the object there that has the segment: name, bytes");

    public static final Table<SegmentAt, Codec.Empty> FLAWED =
            SCHEMA.table("Q 9", SEGMENT_AT, Codec.EMPTY, "empty: that object may lack some of the segment's data");

    /** The folder was made from a backup of that time, and its node has yet to act on that. */
    public record Arrival(Instant taken, boolean isClone) {}

    public static final Cell<Arrival> ARRIVAL = SCHEMA.cell(
            "Q 6",
            Codec.of((from, out) -> out.time(from.taken).flag(from.isClone), in -> new Arrival(in.time(), in.flag())),
            "until the first start after a restore: the backup's time, and whether this is a clone");

    public record LastBackup(String name, Instant taken) {}

    public static final Cell<LastBackup> LAST_BACKUP = SCHEMA.cell(
            "Q 8",
            Codec.of((last, out) -> out.text(last.name).time(last.taken), in -> new LastBackup(in.text(), in.time())),
            "the newest backup that is known to be whole: name, time");

    public static final Cell<Long> CHANGE_OFFSET =
            SCHEMA.cell("Q 7", Codec.NUMBER, "what is added to the change counter in each row of `I`");

    // Snapshots.

    public static final Table<Long, Optional<Snapshot>> SNAPSHOTS = SCHEMA.table(
            "S",
            KeyCodec.number("snapshot"),
            live -> live.map(Snapshot::encode).orElse(new byte[0]),
            (id, stored) -> stored.length == 0 ? Optional.empty() : Optional.of(Snapshot.decode(id, stored)),
            "name, owner, time; empty while a deleted one is being freed");

    public static final Cell<Long> LAST_SNAPSHOT = SCHEMA.cell("Q 0", Codec.NUMBER, "the last snapshot's id");

    public static final Cell<Instant> SNAPSHOTS_CHANGED =
            SCHEMA.cell("Q 1", Codec.TIME, "when a snapshot was last taken or deleted");

    public static final Cell<Long> RESTORING = SCHEMA.cell("Q 2", Codec.NUMBER, "the snapshot that is being restored");

    public record InodeAt(InodeId inode, long snapshot) {}

    public static final Table<InodeAt, Version> VERSIONS = SCHEMA.table(
            "V",
            KeyCodec.of(
                    "inode, snapshot",
                    key -> new long[] {key.inode.value(), key.snapshot},
                    in -> new InodeAt(KeyCodec.readInode(in), in.getLong())),
            Version::encode,
            (key, stored) -> Version.decode(key.inode, key.snapshot, stored),
            "a version: its shadow's number, then the old attributes unless the inode is newer");

    public record ChangedSince(long snapshot, InodeId inode) {}

    public static final Table<ChangedSince, Codec.Empty> SNAPSHOT_VERSIONS = SCHEMA.table(
            "Z",
            KeyCodec.of(
                    "snapshot, inode",
                    key -> new long[] {key.snapshot, key.inode.value()},
                    in -> new ChangedSince(in.getLong(), KeyCodec.readInode(in))),
            Codec.EMPTY,
            "empty: there is such a version");

    public static final Cell<Long> LAST_SHADOW = SCHEMA.cell("Y", Codec.NUMBER, "the last shadow's number");

    public static final Cell<Long> SHADOW_BYTES = SCHEMA.cell("E", Codec.NUMBER, "the bytes in shadows");

    // Clients.

    public static final Table<Bytes, Optional<Duration>> CLIENTS = SCHEMA.table(
            "W",
            KeyCodec.bytes("a client's name"),
            new Codec<>(
                    lease -> lease.map(Duration::toSeconds)
                            .map(Codec.NUMBER.encode())
                            .orElse(new byte[0]),
                    stored -> stored.length == 0
                            ? Optional.empty()
                            : Optional.of(Duration.ofSeconds(new Decoder(stored).number()))),
            "it may reclaim: its lease in seconds, or empty");

    /** The 64 neighbouring inodes from {@code 64 * number} on, for one client's delegations of one kind. */
    public record InodeBlock(long number, boolean write, Bytes client) {}

    public static final Table<InodeBlock, Long> CLIENT_DELEGATIONS = SCHEMA.table(
            "O",
            new KeyCodec<>(
                    "inode / 64, 1 for write, a client's name",
                    key -> new long[] {key.number, key.write ? 1 : 0},
                    key -> key.client.toArray(),
                    in -> new InodeBlock(in.getLong(), in.getLong() != 0, KeyCodec.readTail(in))),
            Codec.NUMBER,
            "a bit for each of the 64 inodes that it may hold a delegation of");
}
