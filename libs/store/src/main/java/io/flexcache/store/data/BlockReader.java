package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.store.log.Checksums;
import io.flexcache.store.log.SegmentFile;
import io.flexcache.store.log.Segments;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** Reads extents' bytes, off the loop unless they are few and were just written, and never gives one that fails its checksum. Only the loop may call it. */
public final class BlockReader {
    private static final int MAX_CONCURRENT_READS = 8;

    /** Copying this much from the page cache takes less time than handing the work to another thread. */
    private static final int MAX_IMMEDIATE_BYTES = 64 << 10;

    private static final ByteBuffer ZEROS =
            ByteBuffer.allocate(Extents.BLOCK_BYTES).asReadOnlyBuffer();

    /**
     * An extent that could not be read.
     *
     * @param certain whether its bytes are known to be wrong or gone, as opposed to the disk's having refused to give them
     */
    public record Damage(Extent extent, boolean certain) {}

    /** An extent, and the buffer of its length that its bytes go to. */
    public record Target(Extent extent, ByteBuffer into) {}

    private final Loop loop;
    private final Segments segments;
    private final Queue<Runnable> queued = new ArrayDeque<>();
    private int running;
    private long damagedBlocks;

    public BlockReader(Loop loop, Segments segments) {
        this.loop = loop;
        this.segments = segments;
    }

    /** Reads into a buffer whose position stands for the stream's offset {@code start}. */
    public CompletableFuture<List<Damage>> read(List<Extent> extents, long start, ByteBuffer into) {
        return read(extents.stream()
                .map(extent -> new Target(
                        extent, into.slice(into.position() + (int) (extent.start() - start), (int) extent.length())))
                .toList());
    }

    /** Reads stored extents only to see whether they can be. */
    public CompletableFuture<List<Damage>> verify(List<Extent> stored) {
        ByteBuffer scratch = ByteBuffer.allocate(Extents.BLOCK_BYTES);
        return read(stored.stream()
                .map(extent ->
                        new Target(extent, scratch.slice(0, (int) Math.min(extent.length(), Extents.BLOCK_BYTES))))
                .toList());
    }

    /** Gives the extents' bytes as they are now, whatever is written later, and names those that it could not. */
    public CompletableFuture<List<Damage>> read(List<Target> targets) {
        Map<Long, SegmentFile> files = new HashMap<>();
        for (Target target : targets) {
            if (target.extent.content() instanceof Extent.Stored block) {
                files.computeIfAbsent(block.segment(), segments::borrow);
            }
        }
        if (isAtHand(targets.stream().map(Target::extent).toList())) {
            List<Damage> damage = readNow(targets, files);
            finished(files, damage);
            return completedFuture(damage);
        }
        var result = new CompletableFuture<List<Damage>>();
        queued.add(() -> {
            CompletableFuture<List<Damage>> reading = loop.background(() -> readNow(targets, files));
            Futures.forward(
                    reading.whenComplete((damage, thrown) -> {
                        finished(files, damage == null ? List.of() : damage);
                        running--;
                        startMore();
                    }),
                    result);
        });
        startMore();
        return result;
    }

    /** Whether a read of these would be over when it returns. */
    public boolean isAtHand(List<Extent> extents) {
        long bytes = 0;
        for (Extent extent : extents) {
            if (extent.content() instanceof Extent.Stored block) {
                if (block.segment() < segments.active() - 1) {
                    return false;
                }
                bytes += block.plainBytes();
            }
        }
        return bytes <= MAX_IMMEDIATE_BYTES;
    }

    private void finished(Map<Long, SegmentFile> files, List<Damage> damage) {
        files.keySet().forEach(segments::release);
        damagedBlocks += damage.size();
    }

    private void startMore() {
        while (running < MAX_CONCURRENT_READS && !queued.isEmpty()) {
            running++;
            queued.remove().run();
        }
    }

    private static List<Damage> readNow(List<Target> targets, Map<Long, SegmentFile> files) {
        List<Damage> damage = new ArrayList<>();
        for (Target target : targets) {
            try {
                boolean right = readNow(target, files);
                // A wrong read may be the cable's or the memory's, so only a second one is certain.
                if (!right && !readNow(target, files)) {
                    damage.add(new Damage(target.extent, true));
                }
            } catch (NoSuchFileException | EOFException _) {
                damage.add(new Damage(target.extent, true));
            } catch (IOException e) {
                damage.add(new Damage(target.extent, false));
            }
        }
        return damage;
    }

    private static boolean readNow(Target target, Map<Long, SegmentFile> files) throws IOException {
        ByteBuffer into = target.into.slice();
        switch (target.extent.content()) {
            case Extent.Hole hole -> {
                while (into.hasRemaining()) {
                    into.put(ZEROS.slice(0, Math.min(into.remaining(), ZEROS.capacity())));
                }
                return true;
            }
            case Extent.Lost lost -> {
                return false;
            }
            case Extent.Stored stored -> {
                SegmentFile file = requireNonNull(files.get(stored.segment()));
                boolean whole = !stored.isCompressed() && into.remaining() == stored.blockBytes();
                ByteBuffer block = whole ? into : ByteBuffer.allocate(stored.blockBytes());
                file.read(stored.offset(), block);
                if (Checksums.of(block.flip()) != stored.checksum()) {
                    return false;
                }
                if (!whole) {
                    ByteBuffer content =
                            stored.isCompressed() ? Compression.unpack(block.array(), stored.plainBytes()) : block;
                    into.put(content.slice(stored.skip(), into.remaining()));
                }
                return true;
            }
        }
    }

    /** How often a read has met damage since the start. */
    public long damagedBlocks() {
        return damagedBlocks;
    }
}
