package io.flexcache.store;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.store.table.Keys;
import io.flexcache.store.table.Row;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which files a node's clients may hold delegations of, kept durably so that a restart does not let them change behind
 * those clients' backs. A row has a bit for each of 64 neighbouring inodes. A grant sets them all, so that a client that
 * walks a tree waits for one sync in 64 opens; a moment later the row is cut down to what is held. Only the loop may call it.
 */
final class DelegationRecords {
    private static final char RECORDS = 'O';
    private static final int KEY_PREFIX_BYTES = 1 + 2 * Long.BYTES;
    private static final Duration TRIM_DELAY = Duration.ofSeconds(2);

    /** Past this many rows that await their trim, a grant sets its own bit only. */
    private static final int MAX_WIDE_ROWS = 256;

    private record Block(Bytes client, boolean write, long number) {
        static Block of(ClientDelegation delegation) {
            return new Block(
                    delegation.client(), delegation.isWrite(), delegation.file().value() / Long.SIZE);
        }

        byte[] key() {
            return Keys.join(Keys.of(RECORDS, number, write ? 1 : 0), client.toArray());
        }

        Stream<InodeId> files(long bits) {
            return IntStream.range(0, Long.SIZE)
                    .filter(bit -> (bits >>> bit & 1) != 0)
                    .mapToObj(bit -> new InodeId(number * Long.SIZE + bit));
        }
    }

    private record Written(long bits, CompletableFuture<Void> durable) {}

    private final Loop loop;
    private final Store store;
    private final SiteClaims clients;
    private final Map<Block, Written> written = new HashMap<>();
    private final Set<Block> untrimmed = new LinkedHashSet<>();

    DelegationRecords(Loop loop, Store store, SiteClaims clients) {
        this.loop = loop;
        this.store = store;
        this.clients = clients;
    }

    /** Reads what the last run left, by client. Rows that nobody then holds on to are removed. */
    Map<Bytes, List<SiteClaims.Earlier>> load() {
        Map<Bytes, List<SiteClaims.Earlier>> found = new HashMap<>();
        for (Row row : store.tables().rows(Keys.of(RECORDS))) {
            var client = Bytes.of(Arrays.copyOfRange(row.key(), KEY_PREFIX_BYTES, row.key().length));
            var block = new Block(client, row.part(1) != 0, row.part(0));
            long bits = new Decoder(row.value()).number();
            written.put(block, new Written(bits, store.sync()));
            trimSoon(block);
            block.files(bits)
                    .filter(this::isFile)
                    .forEach(file -> found.computeIfAbsent(client, _ -> new ArrayList<>())
                            .add(new SiteClaims.Earlier(file, client, block.write)));
        }
        return found;
    }

    private boolean isFile(InodeId id) {
        return store.tree()
                .find(id)
                .filter(inode -> inode.type() == FileType.FILE)
                .isPresent();
    }

    /** Completes once a restart would know of the delegation. */
    CompletableFuture<Void> granted(ClientDelegation delegation) {
        Block block = Block.of(delegation);
        Written row = written.get(block);
        long before = row == null ? 0 : row.bits;
        long own = bit(delegation.file());
        if (row == null || (before & own) == 0) {
            long bits = untrimmed.size() < MAX_WIDE_ROWS ? -1 : before | own;
            store.tables().put(block.key(), Encoder.numbers(bits));
            row = new Written(bits, store.sync());
            written.put(block, row);
            trimSoon(block);
        }
        return row.durable;
    }

    void ended(ClientDelegation delegation) {
        trimSoon(Block.of(delegation));
    }

    private void trimSoon(Block block) {
        if (written.containsKey(block) && untrimmed.add(block)) {
            loop.after(TRIM_DELAY, () -> trim(block));
        }
    }

    private void trim(Block block) {
        untrimmed.remove(block);
        Written row = written.get(block);
        if (row == null || store.problem() != null) {
            return;
        }
        long held = block.files(row.bits)
                .filter(file ->
                        clients.delegationsOf(file).stream().map(Block::of).anyMatch(block::equals))
                .mapToLong(DelegationRecords::bit)
                .sum();
        if (held == 0) {
            store.tables().delete(block.key());
            written.remove(block);
        } else if (held != row.bits) {
            store.tables().put(block.key(), Encoder.numbers(held));
            written.put(block, new Written(held, row.durable));
        }
        if (held != row.bits) {
            Futures.detach(store.sync());
        }
    }

    private static long bit(InodeId file) {
        return 1L << (file.value() % Long.SIZE);
    }
}
