package io.flexcache.store.sharing;

import io.flexcache.store.Store;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.InodeBlock;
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
    private static final Duration TRIM_DELAY = Duration.ofSeconds(2);

    /** Past this many rows that await their trim, a grant sets its own bit only. */
    private static final int MAX_WIDE_ROWS = 256;

    private record Written(long bits, CompletableFuture<Void> durable) {}

    private final Loop loop;
    private final Store store;
    private final SiteClaims clients;
    private final Map<InodeBlock, Written> written = new HashMap<>();
    private final Set<InodeBlock> untrimmed = new LinkedHashSet<>();

    DelegationRecords(Loop loop, Store store, SiteClaims clients) {
        this.loop = loop;
        this.store = store;
        this.clients = clients;
    }

    /** Reads what the last run left, by client. Rows that nobody then holds on to are removed. */
    Map<Bytes, List<SiteClaims.Earlier>> load() {
        Map<Bytes, List<SiteClaims.Earlier>> found = new HashMap<>();
        for (Row<InodeBlock, Long> row : store.tables().rows(StoreSchema.CLIENT_DELEGATIONS.all())) {
            InodeBlock block = row.key();
            Bytes client = block.client();
            long bits = row.value();
            written.put(block, new Written(bits, store.sync()));
            trimSoon(block);
            files(block, bits)
                    .filter(this::isFile)
                    .forEach(file -> found.computeIfAbsent(client, _ -> new ArrayList<>())
                            .add(new SiteClaims.Earlier(file, client, block.write())));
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
        InodeBlock block = blockOf(delegation);
        Written row = written.get(block);
        long before = row == null ? 0 : row.bits;
        long own = bit(delegation.file());
        if (row == null || (before & own) == 0) {
            long bits = untrimmed.size() < MAX_WIDE_ROWS ? -1 : before | own;
            store.tables().put(StoreSchema.CLIENT_DELEGATIONS, block, bits);
            row = new Written(bits, store.sync());
            written.put(block, row);
            trimSoon(block);
        }
        return row.durable;
    }

    void ended(ClientDelegation delegation) {
        trimSoon(blockOf(delegation));
    }

    private void trimSoon(InodeBlock block) {
        if (written.containsKey(block) && untrimmed.add(block)) {
            loop.after(TRIM_DELAY, () -> trim(block));
        }
    }

    private void trim(InodeBlock block) {
        untrimmed.remove(block);
        Written row = written.get(block);
        if (row == null || store.problem() != null) {
            return;
        }
        long held = files(block, row.bits)
                .filter(file -> clients.delegationsOf(file).stream()
                        .map(DelegationRecords::blockOf)
                        .anyMatch(block::equals))
                .mapToLong(DelegationRecords::bit)
                .sum();
        if (held == 0) {
            store.tables().delete(StoreSchema.CLIENT_DELEGATIONS, block);
            written.remove(block);
        } else if (held != row.bits) {
            store.tables().put(StoreSchema.CLIENT_DELEGATIONS, block, held);
            written.put(block, new Written(held, row.durable));
        }
        if (held != row.bits) {
            Futures.detach(store.sync());
        }
    }

    private static long bit(InodeId file) {
        return 1L << (file.value() % Long.SIZE);
    }

    private static InodeBlock blockOf(ClientDelegation delegation) {
        return new InodeBlock(delegation.file().value() / Long.SIZE, delegation.isWrite(), delegation.client());
    }

    private static Stream<InodeId> files(InodeBlock block, long bits) {
        return IntStream.range(0, Long.SIZE)
                .filter(bit -> (bits >>> bit & 1) != 0)
                .mapToObj(bit -> new InodeId(block.number() * Long.SIZE + bit));
    }
}
