package io.flexcache.origin.app;

import io.flexcache.origin.Papers;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.Offer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that make an origin a mirror. */
final class MirrorOptions {
    @Option(
            names = "--mirror-offer-file",
            paramLabel = "FILE",
            description = "Follow the origin that printed this with flexcache offer --mirror. Needed once.")
    @Nullable
    Path offerFile;

    @Option(
            names = "--mirror-of",
            paramLabel = "H:P,...",
            description = "Where to reach that origin, or each of its replicas, in place of the offer's address.")
    @Nullable
    String origin;

    boolean follows() {
        return offerFile != null;
    }

    /** The file may be gone once it has been used. */
    Optional<Offer> offer(Path data) {
        return Optional.ofNullable(offerFile)
                .filter(file -> Files.exists(file) || !Papers.hasFollowed(data))
                .map(Offer::read);
    }

    List<Address> override() {
        return origin == null ? List.of() : Address.parseAll(origin);
    }
}
