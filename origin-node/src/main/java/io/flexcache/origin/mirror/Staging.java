package io.flexcache.origin.mirror;

import com.google.protobuf.ByteString;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Incoming;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Room;
import io.flexcache.store.Store;
import io.flexcache.store.data.Extents;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.NotYet;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * Keeps a transfer beside the mirror's tree until all of it is there. Its data is written once: applying it moves only the
 * extents. Each method is one attempt. Only the loop may call it.
 */
final class Staging {
    /** No inode, shadow or journal has this number. */
    static final long STREAM = Long.MIN_VALUE + 1;
    /** No snapshot has an extent with this stamp. */
    private static final long STAMP = Long.MAX_VALUE;

    private final Store store;
    private final Tables tables;

    Staging(Store store) {
        this.store = store;
        tables = store.tables();
    }

    Optional<Incoming> incoming() {
        return Optional.ofNullable(tables.get(OriginSchema.INCOMING));
    }

    /** Goes on with what it has of that transfer, or else drops what it has. */
    void begin(Wire.Transfer transfer, Instant asOf, Wire.Spot from) {
        Optional<Incoming> same = incoming()
                .filter(found -> found.transfer().getTarget().equals(transfer.getTarget())
                        && found.next().equals(Optional.of(from)));
        if (same.isEmpty()) {
            discard();
        }
        tables.put(
                OriginSchema.INCOMING,
                new Incoming(
                        transfer,
                        asOf,
                        Optional.of(from),
                        same.map(Incoming::items).orElse(0L),
                        same.map(Incoming::end).orElse(0L)));
    }

    /** Of a transfer that is not whole. */
    void discard() {
        store.requireReadyFor(List.of(new InodeId(STREAM)));
        var rows = tables.rows(OriginSchema.STAGED.all(), store.geometry().rowsPerStep());
        if (!rows.isEmpty()
                || incoming().isPresent()
                || !store.extents().stored(STREAM, 0, Long.MAX_VALUE, 1).isEmpty()) {
            tables.atomically(() -> {
                tables.delete(OriginSchema.INCOMING);
                rows.forEach(row -> tables.delete(OriginSchema.STAGED, row.key()));
                store.extents().delete(STREAM);
            });
            throw new NotYet(store.sync());
        }
    }

    /** Whether the volume has room for it. */
    boolean fits(Wire.Batch batch) {
        return Room.toKeep(batch.getSerializedSize()) <= store.room().freeBytes()
                || batch.getItemsList().stream()
                        .noneMatch(item -> item.getPiece().hasData());
    }

    void add(Wire.Batch batch) {
        int bytes = batch.getItemsList().stream()
                .mapToInt(item -> item.getPiece().getData().size())
                .sum();
        store.requireReadyFor(List.of());
        if (bytes > 0) {
            store.requireDiskFor(bytes);
        }
        Incoming before = incoming().orElseThrow();
        tables.atomically(bytes, () -> {
            long items = before.items();
            long end = before.end();
            for (Wire.Item item : batch.getItemsList()) {
                Wire.Item kept = item.getPiece().hasData() ? withoutData(item, end) : item;
                end = Math.max(end, kept.getStaged().getEnd());
                tables.put(OriginSchema.STAGED, ++items, kept);
            }
            tables.put(
                    OriginSchema.INCOMING,
                    new Incoming(
                            before.transfer(),
                            before.asOf(),
                            batch.getLast() ? Optional.empty() : Optional.of(batch.getNext()),
                            items,
                            end));
        });
    }

    /** The data lies as far into its block here as it will in its file. */
    private Wire.Item withoutData(Wire.Item item, long after) {
        long start =
                Math.ceilDiv(after, Extents.BLOCK_BYTES) * Extents.BLOCK_BYTES + item.getOffset() % Extents.BLOCK_BYTES;
        ByteString data = item.getPiece().getData();
        store.extents().fill(STREAM, start, ByteBuffer.wrap(data.toByteArray()), STAMP);
        return item.toBuilder()
                .clearPiece()
                .setStaged(Wire.Range.newBuilder().setStart(start).setEnd(start + data.size()))
                .build();
    }
}
