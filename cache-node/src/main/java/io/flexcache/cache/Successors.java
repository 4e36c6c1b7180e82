package io.flexcache.cache;

import io.flexcache.peering.transport.GrpcDialer;
import io.flexcache.peering.trust.Address;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;

/** Keeps the addresses of the origin's mirrors, so that the cache finds the one that is promoted, after a restart too. */
final class Successors {
    private static final String FILE = "mirrors";
    private static final int MAX_ADDRESSES = 16;

    private final Loop loop;
    private final DataFolder folder;
    private final GrpcDialer dialer;
    private String kept;
    private boolean writing;

    /** It reads the disk. */
    Successors(Loop loop, DataFolder folder, GrpcDialer dialer) {
        this.loop = loop;
        this.folder = folder;
        this.dialer = dialer;
        kept = folder.read(FILE)
                .map(text -> new String(text, StandardCharsets.UTF_8))
                .orElse("");
        List<String> known = kept.lines().toList();
        loop.execute(() -> told(known));
    }

    /** Only the loop may call it. */
    void told(List<String> addresses) {
        String text = dialer
                .alsoTry(addresses.stream()
                        .limit(MAX_ADDRESSES)
                        .map(Address::parse)
                        .toList())
                .stream()
                .map(address -> address + "\n")
                .collect(Collectors.joining());
        if (!text.equals(kept) && !writing) {
            writing = true;
            Futures.always(
                    loop.background(() -> {
                                folder.write(FILE, text.getBytes(StandardCharsets.UTF_8));
                                return text;
                            })
                            .thenAccept(written -> kept = written),
                    () -> writing = false);
        }
    }
}
