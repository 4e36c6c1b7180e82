package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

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
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads extents' bytes, and never gives one that fails its checksum. It waits for the disk on the loop only for a small read
 * of what was just written, which the page cache is all but sure to have. Only the loop may call it.
 */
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

    /** Where the bytes of cold segments come from. */
    public interface ColdSource {
        /**
         * Completes on the loop, with nothing if the bytes are gone or damaged. It fails with {@code TRY_LATER} if they
         * cannot be had soon.
         */
        CompletableFuture<Optional<ByteBuffer>> fetch(long segment, long offset, int bytes);
    }

    /** Hears of each stored extent that is read for its content. */
    public interface Listener {
        void read(Extent extent, Extent.Stored block, boolean cold);
    }

    private enum Effort {
        SMALL_AND_RECENT,
        SMALL,
        LARGE
    }

    private final Loop loop;
    private final Segments segments;
    private final Ledger ledger;
    private final ExtentTable table;
    private final LongConsumer suspect;
    private final Blocks blocks = new Blocks();
    private final Queue<Runnable> queued = new ArrayDeque<>();
    private ColdSource coldSource = (_, _, _) -> completedFuture(Optional.empty());
    private Listener listener = (_, _, _) -> {};
    private int running;
    private long damagedBlocks;

    /** {@code suspect} hears of each segment in which damage is certain. */
    public BlockReader(Loop loop, Segments segments, Ledger ledger, ExtentTable table, LongConsumer suspect) {
        this.ledger = ledger;
        this.suspect = suspect;
        this.loop = loop;
        this.segments = segments;
        this.table = table;
    }

    public void tierWith(ColdSource source, Listener reads) {
        coldSource = source;
        listener = reads;
    }

    /** Reads into a buffer whose position stands for the stream's offset {@code start}. */
    public CompletableFuture<List<Damage>> read(List<Extent> extents, long start, ByteBuffer into) {
        List<Target> targets = new ArrayList<>(extents.size());
        for (Extent extent : extents) {
            targets.add(new Target(
                    extent, into.slice(into.position() + (int) (extent.start() - start), (int) extent.length())));
        }
        return read(targets);
    }

    /** Reads the whole blocks of stored extents, only to see whether they can be. */
    public CompletableFuture<List<Damage>> verify(List<Extent> stored) {
        ByteBuffer nowhere = ByteBuffer.allocate(0);
        return new Reading(
                        stored.stream()
                                .map(extent -> new Target(extent, nowhere))
                                .toList(),
                        (source, block, _) -> Blocks.verify(source, block))
                .start((_, _, _) -> {});
    }

    /** Gives the extents' bytes as they are now, whatever is written later, and names those that it could not. */
    public CompletableFuture<List<Damage>> read(List<Target> targets) {
        return new Reading(targets, blocks::read).start(listener);
    }

    /** Whether a read of these would be over when it returns. */
    public boolean isAtHand(List<Extent> extents) {
        return effortOf(extents.stream().map(table::located).toList()) == Effort.SMALL_AND_RECENT;
    }

    private Effort effortOf(List<Extent> extents) {
        long bytes = 0;
        boolean recent = true;
        for (Extent extent : extents) {
            if (extent.content() instanceof Extent.Stored block) {
                bytes += block.plainBytes();
                recent &= block.segment() >= segments.active() - 1 && !ledger.isCold(block.segment());
            }
        }
        return bytes > MAX_IMMEDIATE_BYTES ? Effort.LARGE : recent ? Effort.SMALL_AND_RECENT : Effort.SMALL;
    }

    private void startMore() {
        while (running < MAX_CONCURRENT_READS && !queued.isEmpty()) {
            running++;
            queued.remove().run();
        }
    }

    /** How often a read has met damage since the start. */
    public long damagedBlocks() {
        return damagedBlocks;
    }

    private interface BlockUse {
        boolean apply(Blocks.Source source, Extent.Stored block, ByteBuffer into) throws IOException;
    }

    /** One read, which keeps its segments from being deleted. */
    private final class Reading {
        private final List<Target> targets;

        /** The targets' extents, with shared data looked up. */
        private final List<Extent> located;

        private final BlockUse use;
        private final Map<Long, SegmentFile> files = new HashMap<>();

        /** The stored blocks of the cold targets, by their places in the list. */
        private final Map<Integer, Optional<ByteBuffer>> fetched = new HashMap<>();

        Reading(List<Target> targets, BlockUse use) {
            this.targets = targets;
            this.use = use;
            located = new ArrayList<>(targets.size());
        }

        CompletableFuture<List<Damage>> start(Listener reads) {
            targets.forEach(target -> located.add(table.located(target.extent)));
            List<CompletableFuture<?>> fetching = new ArrayList<>(0);
            for (int target = 0; target < located.size(); target++) {
                if (located.get(target).content() instanceof Extent.Stored block) {
                    files.computeIfAbsent(block.segment(), segments::borrow);
                    boolean cold = ledger.isCold(block.segment());
                    if (cold) {
                        fetching.add(fetch(target, block));
                    }
                    reads.read(targets.get(target).extent, block, cold);
                }
            }
            return fetching.isEmpty()
                    ? read()
                    : CompletableFuture.allOf(fetching.toArray(CompletableFuture<?>[]::new))
                            .whenComplete((_, thrown) -> {
                                if (thrown != null) {
                                    finished(List.of());
                                }
                            })
                            .thenCompose(_ -> read());
        }

        private CompletableFuture<?> fetch(int target, Extent.Stored block) {
            return coldSource
                    .fetch(block.segment(), block.offset(), block.blockBytes())
                    .thenAccept(bytes -> fetched.put(target, bytes));
        }

        private CompletableFuture<List<Damage>> read() {
            Effort effort = effortOf(located);
            Optional<List<Damage>> now = switch (effort) {
                case SMALL_AND_RECENT -> Optional.of(fromDisk());
                case SMALL -> fromMemory();
                case LARGE -> Optional.empty();
            };
            if (now.isPresent()) {
                finished(now.get());
                return completedFuture(now.get());
            }
            var result = new CompletableFuture<List<Damage>>();
            queued.add(() -> {
                // Only a direct buffer can be filled without the risk of waiting.
                CompletableFuture<List<Damage>> reading =
                        effort == Effort.LARGE && targets.getFirst().into.isDirect()
                                ? loop.background(this::fromMemory, this::fromDisk)
                                : loop.background(this::fromDisk);
                Futures.forward(
                        reading.whenComplete((damage, thrown) -> {
                            finished(damage == null ? List.of() : damage);
                            running--;
                            startMore();
                        }),
                        result);
            });
            startMore();
            return result;
        }

        private void finished(List<Damage> damage) {
            files.keySet().forEach(segments::release);
            damagedBlocks += damage.size();
            for (int target = 0; target < targets.size() && !damage.isEmpty(); target++) {
                if (damage.contains(new Damage(targets.get(target).extent, true))
                        && located.get(target).content() instanceof Extent.Stored block) {
                    suspect.accept(block.segment());
                }
            }
        }

        /** Whatever is amiss is left for a read from the disk to name. */
        private Optional<List<Damage>> fromMemory() {
            try {
                for (int target = 0; target < targets.size(); target++) {
                    if (!read(target, false)) {
                        return Optional.empty();
                    }
                }
                return Optional.of(List.of());
            } catch (IOException _) {
                return Optional.empty();
            }
        }

        private List<Damage> fromDisk() {
            List<Damage> damage = new ArrayList<>();
            for (int target = 0; target < targets.size(); target++) {
                Damage found = attempt(target);
                for (int replica = 0; found != null && mend(target, replica); replica++) {
                    found = attempt(target);
                }
                if (found != null) {
                    damage.add(found);
                }
            }
            return damage;
        }

        private @Nullable Damage attempt(int target) {
            Extent extent = targets.get(target).extent;
            try {
                boolean right = read(target, true);
                // A wrong read may be the cable's or the memory's, so only a second one is certain.
                return right || read(target, true) ? null : new Damage(extent, true);
            } catch (NoSuchFileException | EOFException _) {
                return new Damage(extent, true);
            } catch (IOException e) {
                return new Damage(extent, false);
            }
        }

        private boolean mend(int target, int replica) {
            return located.get(target).content() instanceof Extent.Stored block
                    && !fetched.containsKey(target)
                    && requireNonNull(files.get(block.segment())).mend(block.offset(), block.blockBytes(), replica);
        }

        private boolean read(int index, boolean mayWait) throws IOException {
            Target target = targets.get(index);
            switch (located.get(index).content()) {
                case Extent.Hole _ -> {
                    for (ByteBuffer into = target.into.slice(); into.hasRemaining(); ) {
                        into.put(ZEROS.slice(0, Math.min(into.remaining(), ZEROS.capacity())));
                    }
                    return true;
                }
                case Extent.Lost _, Extent.Shared _ -> {
                    return false;
                }
                case Extent.Stored block
                when fetched.containsKey(index) -> {
                    ByteBuffer bytes = requireNonNull(fetched.get(index))
                            .orElseThrow(() -> new IOException("the bucket lacks it"));
                    Blocks.Source source = (position, into) -> {
                        into.put(into.position(), bytes, (int) (position - block.offset()), into.remaining());
                        return true;
                    };
                    return use.apply(source, block, target.into);
                }
                case Extent.Stored block -> {
                    SegmentFile file = requireNonNull(files.get(block.segment()));
                    Blocks.Source waiting = (position, into) -> {
                        file.read(position, into.duplicate());
                        return true;
                    };
                    return use.apply(mayWait ? waiting : file::readIfCached, block, target.into);
                }
            }
        }
    }
}
