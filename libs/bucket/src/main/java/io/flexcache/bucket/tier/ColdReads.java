package io.flexcache.bucket.tier;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.bucket.s3.BucketError;
import io.flexcache.bucket.shipping.ColdObjects;
import io.flexcache.store.data.BlockReader;
import io.flexcache.store.data.Ledger;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads cold segments in chunks of 1 MiB, and keeps the last ones in memory. A reader that goes in order gets more ahead, in
 * larger requests. Only the loop may call it.
 */
public final class ColdReads implements BlockReader.ColdSource, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(ColdReads.class.getName());
    private static final int CHUNK_BYTES = 1 << 20;
    private static final int MAX_CHUNKS = 96;
    private static final int CHUNKS_PER_REQUEST = 8;
    private static final int REQUESTS_AHEAD = 2;
    /** More chunks than this are not asked for at once. Reading ahead may use half. */
    private static final int MAX_AWAITED = 64;

    /** Beyond those, so many blocks may be asked for one by one. */
    private static final int MAX_ALONE = 1024;

    private static final int MAX_UNREAD = 56;
    private static final Duration ABANDONED = Duration.ofSeconds(5);
    private static final int READERS = 16;
    /** A client is told to ask again when its request has waited this long. */
    private static final Duration PATIENCE = Attempts.PATIENCE;

    private record Chunk(long segment, long number) {
        Chunk plus(long more) {
            return new Chunk(segment, number + more);
        }
    }

    private final Loop loop;
    private final Ledger ledger;
    private final ColdObjects cold;
    private final ThreadPoolExecutor readers = new ThreadPoolExecutor(
            READERS,
            READERS,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(),
            Thread.ofPlatform().daemon().name("cold-reader").factory());
    private final SequencedMap<Chunk, ByteBuffer> kept = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<Chunk, CompletableFuture<Optional<ByteBuffer>>> awaited = new HashMap<>();
    /** Those of both that no read has wanted yet, and when each was asked for. */
    private final SequencedMap<Chunk, Long> unread = new LinkedHashMap<>();

    /** A buffer is made only while this is empty, so there are no more than were ever kept and awaited at once. */
    private final Queue<ByteBuffer> spare = new ConcurrentLinkedQueue<>();

    private @Nullable String problem;
    private @Nullable Chunk lastAsked;
    private int alone;
    private long fetchedBytes;

    public ColdReads(Loop loop, Ledger ledger, ColdObjects cold) {
        this.loop = loop;
        this.ledger = ledger;
        this.cold = cold;
        readers.allowCoreThreadTimeOut(true);
    }

    @Override
    public CompletableFuture<Optional<ByteBuffer>> fetch(long segment, long offset, int bytes) {
        var first = new Chunk(segment, offset / CHUNK_BYTES);
        var last = new Chunk(segment, (offset + bytes - 1) / CHUNK_BYTES);
        if (awaited.size() + 2 > MAX_AWAITED && !(has(first) && has(last))) {
            return fetchAlone(segment, offset, bytes);
        }
        int skip = (int) (offset % CHUNK_BYTES);
        int inFirst = Math.min(bytes, CHUNK_BYTES - skip);
        CompletableFuture<Optional<ByteBuffer>> start = part(first, skip, inFirst);
        return inFirst == bytes
                ? start
                : start.thenCombine(
                        part(first.plus(1), 0, bytes - inFirst),
                        (head, tail) -> head.flatMap(one -> tail.map(other ->
                                ByteBuffer.allocate(bytes).put(one).put(other).flip())));
    }

    /** One read of a file that was written in scattered pieces may touch more chunks than there is room for. */
    private CompletableFuture<Optional<ByteBuffer>> fetchAlone(long segment, long offset, int bytes) {
        ColdObjects.Found found = cold.find(segment)
                .filter(each -> offset + bytes <= each.object().bytes())
                .orElse(null);
        if (found == null) {
            return completedFuture(Optional.empty());
        }
        if (alone == MAX_ALONE) {
            return failedFuture(new VolumeException(Failure.TRY_LATER));
        }
        alone++;
        var waiting = new CompletableFuture<Optional<ByteBuffer>>();
        Loop.Timer overdue =
                loop.after(PATIENCE, () -> waiting.completeExceptionally(new VolumeException(Failure.TRY_LATER)));
        readers.execute(() -> {
            ByteBuffer content = ByteBuffer.allocate(bytes);
            RuntimeException failure = waiting.isDone()
                    ? null
                    : download(found, offset, offset + bytes, (at, frame) -> {
                        frame.position((int) Math.max(0, offset - at));
                        content.put(frame.limit(Math.min(frame.limit(), frame.position() + content.remaining())));
                    });
            loop.execute(() -> {
                alone--;
                overdue.cancel();
                fetchedBytes += content.position();
                if (failure == null || noteAsLoss(failure)) {
                    waiting.complete(Optional.of(content.flip()).filter(_ -> failure == null));
                } else {
                    waiting.completeExceptionally(new VolumeException(Failure.TRY_LATER));
                }
            });
        });
        return waiting;
    }

    /** It is a copy, since the chunk's buffer is used again. */
    private CompletableFuture<Optional<ByteBuffer>> part(Chunk chunk, int skip, int bytes) {
        return chunk(chunk)
                .thenApply(found -> found.filter(content -> content.limit() >= skip + bytes)
                        .map(content -> ByteBuffer.allocate(bytes).put(0, content, skip, bytes)));
    }

    private CompletableFuture<Optional<ByteBuffer>> chunk(Chunk chunk) {
        if (!has(chunk) && !request(chunk, 1)) {
            return completedFuture(Optional.empty());
        }
        unread.remove(chunk);
        if (!chunk.equals(lastAsked) && has(chunk.plus(-1)) && has(chunk.plus(-2))) {
            recycle(kept.remove(chunk.plus(-3)));
            readAhead(chunk);
        }
        lastAsked = chunk;
        ByteBuffer content = kept.get(chunk);
        return content != null ? completedFuture(Optional.of(content)) : requireNonNull(awaited.get(chunk));
    }

    private void recycle(@Nullable ByteBuffer content) {
        if (content != null) {
            spare.add(content);
        }
    }

    private boolean has(Chunk chunk) {
        return kept.containsKey(chunk) || awaited.containsKey(chunk);
    }

    private void readAhead(Chunk from) {
        Chunk next = from.plus(1);
        for (int left = REQUESTS_AHEAD * CHUNKS_PER_REQUEST; left > 0 && hasRoomAhead(); left--) {
            if (!has(next) && !request(next, CHUNKS_PER_REQUEST)) {
                if (next.number == 0 || !ledger.isCold(next.segment + 1)) {
                    return;
                }
                next = new Chunk(next.segment + 1, -1);
            }
            next = next.plus(1);
        }
    }

    /** Or many readers' chunks would push each other out unread. */
    private boolean hasRoomAhead() {
        while (!unread.isEmpty() && loop.nanos() - unread.firstEntry().getValue() > ABANDONED.toNanos()) {
            unread.pollFirstEntry();
        }
        return awaited.size() < MAX_AWAITED / 2 && unread.size() < MAX_UNREAD;
    }

    /** Asks for up to so many chunks from this one on, and says whether an object has it. */
    private boolean request(Chunk first, int most) {
        ColdObjects.Found found = cold.find(first.segment)
                .filter(each -> first.number * CHUNK_BYTES < each.object().bytes())
                .orElse(null);
        if (found == null) {
            return false;
        }
        List<Chunk> chunks = Stream.iterate(first, chunk -> chunk.plus(1))
                .limit(most)
                .takeWhile(chunk -> !has(chunk)
                        && chunk.number * CHUNK_BYTES < found.object().bytes())
                .toList();
        chunks.forEach(this::await);
        chunks.forEach(chunk -> unread.putLast(chunk, loop.nanos()));
        readers.execute(() -> {
            Deque<Chunk> left = new ArrayDeque<>(chunks);
            RuntimeException failure = download(found, left);
            if (failure != null) {
                loop.execute(() -> failed(left, failure));
            }
        });
        return true;
    }

    /** If it takes too long the request goes on, and whoever asks again waits for it anew. */
    private void await(Chunk chunk) {
        var waiting = new CompletableFuture<Optional<ByteBuffer>>();
        awaited.put(chunk, waiting);
        Loop.Timer overdue = loop.after(PATIENCE, () -> {
            await(chunk);
            waiting.completeExceptionally(new VolumeException(Failure.TRY_LATER));
        });
        Futures.always(waiting, overdue::cancel);
    }

    /** It blocks, takes out each chunk as it arrives, and gives what went wrong. */
    private @Nullable RuntimeException download(ColdObjects.Found found, Deque<Chunk> chunks) {
        long start = chunks.getFirst().number * CHUNK_BYTES;
        long end = Math.min(found.object().bytes(), start + (long) chunks.size() * CHUNK_BYTES);
        var filling = new AtomicReference<ByteBuffer>();
        return download(found, start, end, (offset, frame) -> {
            if (offset % CHUNK_BYTES == 0) {
                filling.set(requireNonNullElseGet(spare.poll(), () -> ByteBuffer.allocate(CHUNK_BYTES))
                        .clear()
                        .limit((int) Math.min(CHUNK_BYTES, end - offset)));
            }
            ByteBuffer content = requireNonNull(filling.get()).put(frame);
            if (!content.hasRemaining()) {
                Chunk whole = chunks.remove();
                loop.execute(() -> arrived(whole, content.flip()));
            }
        });
    }

    /** The same, for the frames that cover a range. */
    private @Nullable RuntimeException download(ColdObjects.Found found, long start, long end, DataObjects.Sink sink) {
        int frame = DataObjects.FRAME_BYTES;
        try {
            DataObjects patient = cold.objectsAt(found.address());
            new DataObjects(patient.bucket().within(PATIENCE), patient.key())
                    .read(
                            found.object(),
                            start / frame * frame,
                            Math.min(found.object().bytes(), Math.ceilDiv(end, frame) * frame),
                            sink);
            return null;
        } catch (IOException e) {
            return new UncheckedIOException(e);
        } catch (RuntimeException e) {
            return e;
        }
    }

    /** Says whether the bytes are gone or damaged, and not merely out of reach. */
    private boolean noteAsLoss(RuntimeException failure) {
        Futures.report(failure);
        if (!Objects.equals(problem, failure.getMessage())) {
            problem = failure.getMessage();
            LOG.warning("Cold data cannot be read. " + problem);
        }
        return failure instanceof BucketError error && error.kind() != BucketError.Kind.UNUSABLE;
    }

    private void arrived(Chunk chunk, ByteBuffer content) {
        problem = null;
        fetchedBytes += content.limit();
        kept.put(chunk, content);
        requireNonNull(awaited.remove(chunk)).complete(Optional.of(content));
        if (kept.size() + awaited.size() > MAX_CHUNKS) {
            kept.keySet().stream()
                    .filter(old -> !unread.containsKey(old))
                    .findFirst()
                    .ifPresent(old -> recycle(kept.remove(old)));
        }
    }

    /** Damage is in the first chunk that is missing, and says nothing of those that follow. */
    private void failed(Deque<Chunk> missing, RuntimeException failure) {
        if (noteAsLoss(failure) && !missing.isEmpty()) {
            requireNonNull(awaited.remove(missing.remove())).complete(Optional.empty());
        }
        missing.forEach(chunk ->
                requireNonNull(awaited.remove(chunk)).completeExceptionally(new VolumeException(Failure.TRY_LATER)));
    }

    /** Why the last read failed, unless a later one has worked. */
    public @Nullable String problem() {
        return problem;
    }

    public long fetchedBytes() {
        return fetchedBytes;
    }

    /** Any thread may call it. */
    @Override
    public void close() {
        readers.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
        readers.shutdown();
    }
}
