package io.flexcache.origin;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.origin.revival.Revival;
import io.flexcache.peering.transport.Enroller;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.Authority;
import io.flexcache.peering.trust.CacheKeys;
import io.flexcache.peering.trust.Certificates;
import io.flexcache.peering.trust.Offer;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.volume.UserError;
import io.flexcache.volume.file.TwinFile;
import io.flexcache.volume.loop.Futures;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.logging.Logger;

/**
 * An origin's small files: which volume it is of, its authority, and its keys as a mirror. Its calls block.
 *
 * @param mirrorKeys of the origin that it follows, or last followed
 */
public record Papers(UUID volumeId, Authority authority, Optional<CacheKeys> mirrorKeys) {
    private static final Logger LOG = Logger.getLogger(Papers.class.getName());
    private static final String AUTHORITY = "authority";
    /** Only a mirror, or one that was, is of another volume than its own node's. */
    private static final String VOLUME = "volume";

    private static final String MIRROR_KEYS = "mirror-keys";
    /** The key with which it is about to enrol, so that it can again after a crash. */
    private static final String NEXT_MIRROR_KEYS = "mirror-keys-next";

    private static final Duration PATIENCE = Duration.ofSeconds(20);

    /** What a clone must not have of its source. */
    public static final List<String> FILES = List.of(AUTHORITY, VOLUME, MIRROR_KEYS, NEXT_MIRROR_KEYS);

    /** Acts on a restore or a promotion, and on an offer to be a mirror that it has not used yet. */
    static Papers prepare(OpenNode node, Optional<Offer> offer, List<Address> override) {
        DataFolder folder = node.folder();
        var revival = new Revival(node.store(), Instant.now(), new SecureRandom());
        commit(node, revival::begin);
        offer.ifPresent(given -> {
            String hash = HexFormat.of()
                    .formatHex(Certificates.sha256(given.passphrase()).toArray());
            if (!ask(node, () -> revival.hasUsed(hash))) {
                enrol(node, revival, given, override);
                commit(node, () -> revival.follow(hash));
                folder.write(NEXT_MIRROR_KEYS, new byte[0]);
                LOG.info("This origin is a mirror from now on");
            }
        });
        Authority authority = folder.read(AUTHORITY).map(Authority::load).orElseGet(() -> {
            Authority created = Authority.create(Instant.now());
            folder.write(AUTHORITY, created.save());
            return created;
        });
        return new Papers(volumeOf(folder), authority, folder.read(MIRROR_KEYS).map(CacheKeys::load));
    }

    /** Whether the folder has ever been a mirror's. */
    public static boolean hasFollowed(Path data) {
        return new TwinFile(data.resolve(MIRROR_KEYS)).exists();
    }

    private static UUID volumeOf(DataFolder folder) {
        return folder.read(VOLUME)
                .map(text -> UUID.fromString(new String(text, StandardCharsets.UTF_8)))
                .orElse(folder.nodeId());
    }

    private static <T> T ask(OpenNode node, Supplier<T> question) {
        return node.loop().await(() -> completedFuture(question.get()));
    }

    /** A node whose disk is full must still start, so it waits only for what it has written. */
    private static void commit(OpenNode node, Runnable change) {
        node.loop().await(() -> {
            long before = node.store().tables().log().appended();
            change.run();
            return node.store().tables().log().appended() == before
                    ? Futures.done()
                    : node.store().sync();
        });
    }

    private static void enrol(OpenNode node, Revival revival, Offer offer, List<Address> override) {
        DataFolder folder = node.folder();
        boolean hasContent = ask(node, revival::hasContent);
        if (hasContent
                && folder.read(AUTHORITY)
                        .map(Authority::load)
                        .filter(own -> own.fingerprint().equals(offer.authority()))
                        .isEmpty()) {
            throw new UserError("The folder %s has another volume than the offer's. Start the mirror on an empty one."
                    .formatted(folder.path()));
        }
        CacheKeys keys = folder.read(NEXT_MIRROR_KEYS)
                .filter(saved -> saved.length > 0)
                .map(CacheKeys::load)
                .orElseGet(() -> {
                    CacheKeys created = CacheKeys.create(Instant.now());
                    folder.write(NEXT_MIRROR_KEYS, created.save());
                    return created;
                });
        Enroller.Enrolled enrolled = Enroller.enrolAsAnything(keys, offer.at(override), PATIENCE);
        if (enrolled.authority().isEmpty()) {
            folder.write(NEXT_MIRROR_KEYS, new byte[0]);
            throw new UserError(
                    "The offer is for a cache. Get one for a mirror with \"flexcache offer --mirror\" at the origin.");
        }
        if (enrolled.era() < ask(node, revival::leastEraToFollow)) {
            folder.write(NEXT_MIRROR_KEYS, new byte[0]);
            throw new UserError(
                    "The offer's origin is no later than this one, which therefore cannot follow it. Nothing was changed.");
        }
        folder.write(AUTHORITY, enrolled.authority().get().save());
        folder.write(
                VOLUME,
                requireNonNull(enrolled.keys().enrolment())
                        .volumeId()
                        .toString()
                        .getBytes(StandardCharsets.UTF_8));
        keep(folder, enrolled.keys());
    }

    static void keep(DataFolder folder, CacheKeys mirrorKeys) {
        folder.write(MIRROR_KEYS, mirrorKeys.save());
    }
}
