package io.flexcache.origin.peer;

import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Issued;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.transport.Registrar;
import io.flexcache.peering.trust.Certificates;
import io.flexcache.store.Store;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Logger;

/** Offers, by the hash of their passphrase, and enrolment with them. Only the loop may call it. */
public final class Offers implements Registrar {
    public static final Duration DEFAULT_LIFE = Duration.ofDays(2);

    private static final Logger LOG = Logger.getLogger(Offers.class.getName());
    private static final int MAX_OFFERS = 10_000;
    /** How long an ended offer is remembered, so that a cache can be told why it is refused. */
    private static final Duration MEMORY = Duration.ofDays(30);

    private static final String ASK_AGAIN = " Get a new one with \"flexcache offer\" at the origin.";

    private final Loop loop;
    private final Store store;
    private final Peers peers;
    private final Standing standing;
    private final UUID volumeId;

    public Offers(Loop loop, Store store, Peers peers, Standing standing, UUID volumeId) {
        this.standing = standing;
        this.loop = loop;
        this.store = store;
        this.peers = peers;
        this.volumeId = volumeId;
    }

    /** Gives the offer's expiry once it is durable. An empty name has one made up at enrolment. */
    public CompletableFuture<Instant> issue(Bytes passphrase, String name, Duration life) {
        return issue(passphrase, name, life, false);
    }

    public CompletableFuture<Instant> issue(Bytes passphrase, String name, Duration life, boolean forMirror) {
        standing.requireUnfenced();
        if (forMirror && standing.isMirror()) {
            throw new UserError("A mirror cannot be followed. Ask its origin for the offer, or promote it first.");
        }
        if (life.compareTo(Duration.ofHours(1)) < 0 || life.compareTo(Duration.ofDays(7)) > 0) {
            throw new UserError("An offer lasts from 1 hour to 7 days, not %d seconds.".formatted(life.toSeconds()));
        }
        if (Bytes.of(name).length() > 512 || name.codePoints().anyMatch(Character::isISOControl)) {
            throw new UserError("A cache's name has at most 512 bytes and no control characters.");
        }
        List<Row<Bytes, Issued>> rows = store.tables().rows(OriginSchema.OFFERS.all());
        Instant forgotten = rows.size() < MAX_OFFERS ? loop.now().minus(MEMORY) : loop.now();
        List<Row<Bytes, Issued>> old = rows.stream()
                .filter(row -> row.value().expires().isBefore(forgotten))
                .toList();
        if (rows.size() - old.size() >= MAX_OFFERS) {
            throw new UserError(
                    "The origin has %d offers that have not expired. Use one, or wait.".formatted(MAX_OFFERS));
        }
        old.forEach(row -> store.tables().delete(OriginSchema.OFFERS, row.key()));
        Instant expires = loop.now().plus(life);
        store.tables()
                .put(OriginSchema.OFFERS, Certificates.sha256(passphrase), new Issued(name, expires, false, forMirror));
        return store.sync().thenApply(synced -> expires);
    }

    @Override
    public UUID volumeId() {
        return volumeId;
    }

    @Override
    public Optional<PeerId> find(Bytes key) {
        return peers.all().stream()
                .filter(peer -> peer.key().equals(key))
                .map(Peer::id)
                .findFirst();
    }

    @Override
    public Optional<PeerId> takeBack(Bytes key, PeerId claimed, Instant certified) {
        Tables tables = store.tables();
        boolean lost = tables.rows(OriginSchema.LOST_CACHES.all()).stream()
                .anyMatch(row -> row.key() <= claimed.value()
                        && claimed.value() <= row.value().last()
                        && certified.getEpochSecond() >= row.value().since().getEpochSecond());
        if (!lost
                || standing.isMirror()
                || store.problem() != null
                || peers.find(claimed).isPresent()
                || peers.all().size() >= Peers.MAX_CACHES
                || tables.contains(OriginSchema.TAKEN_BACK, key)) {
            return Optional.empty();
        }
        tables.atomically(() -> {
            tables.add(OriginSchema.TAKEN_BACK, key);
            Peer peer = peers.add(claimed.value(), "", key);
            LOG.info(() -> "Took back %s, which enrolled after the state that this origin began with".formatted(peer));
        });
        return Optional.of(claimed);
    }

    @Override
    public Optional<String> whyNotHere(Bytes key) {
        if (standing.isMirror() && find(key).isEmpty()) {
            return Optional.of(Standing.UNPROMOTED);
        }
        return standing.fence()
                .filter(_ -> find(key).flatMap(standing::mirror).isEmpty())
                .map(fence -> "it has given way to its mirror \"%s\"".formatted(fence.name()));
    }

    @Override
    public Optional<Long> eraForMirror(PeerId peer) {
        return standing.mirror(peer).map(_ -> standing.era().number());
    }

    @Override
    public CompletableFuture<PeerId> enrol(Bytes key, Bytes passphrase) {
        if (find(key).isEmpty()) {
            Issued offer = open(passphrase);
            standing.requireRoomForPeer(offer.forMirror());
            store.tables().atomically(() -> {
                Peer peer = peers.add(offer.name(), key);
                store.tables()
                        .put(
                                OriginSchema.OFFERS,
                                Certificates.sha256(passphrase),
                                new Issued(offer.name(), offer.expires(), true, offer.forMirror()));
                if (offer.forMirror()) {
                    standing.addMirror(peer.id());
                }
                LOG.info(() -> "Enrolled " + peer);
            });
        }
        PeerId id = find(key).orElseThrow();
        return store.sync().thenApply(synced -> id);
    }

    private Issued open(Bytes passphrase) {
        if (passphrase.length() == 0) {
            throw new UserError(Protocol.REMOVED);
        }
        Issued offer = store.tables().get(OriginSchema.OFFERS, Certificates.sha256(passphrase));
        if (offer == null) {
            throw new UserError("The offer is wrong: this origin did not issue it." + ASK_AGAIN);
        }

        if (offer.used()) {
            throw new UserError("The offer was already used by another cache." + ASK_AGAIN);
        }
        if (loop.now().isAfter(offer.expires())) {
            throw new UserError("The offer expired at %s."
                            .formatted(Instant.ofEpochSecond(offer.expires().getEpochSecond()))
                    + ASK_AGAIN);
        }
        return offer;
    }
}
