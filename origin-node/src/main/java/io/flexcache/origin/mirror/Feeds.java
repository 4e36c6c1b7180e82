package io.flexcache.origin.mirror;

import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.identity.map.Edition;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.snapshot.Restores;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.pacing.PacedLink;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** An origin's mirrors: a {@link Feed} on each link, and the hidden snapshots that they rest on. Only the loop may call it. */
public final class Feeds implements Link.Acceptor {
    private static final Duration TIDYING = Duration.ofSeconds(5);

    private final Loop loop;
    private final Store store;
    private final Standing standing;
    private final Peers peers;
    private final Restores restores;
    private final Handover handover;
    private final Map<PeerId, Feed> open = new HashMap<>();
    private List<String> announced = List.of();
    private Supplier<Edition> users = () -> Edition.EMPTY;
    private Supplier<Bytes> usersDigest = () -> Bytes.EMPTY;

    public Feeds(Loop loop, Store store, Standing standing, Peers peers, Restores restores, Handover handover) {
        this.loop = loop;
        this.store = store;
        this.standing = standing;
        this.peers = peers;
        this.restores = restores;
        this.handover = handover;
        if (!standing.isMirror()) {
            loop.every(TIDYING, this::tidy);
        }
    }

    /** {@code commanded} may block, and gives the same for as long as {@code digest} does. */
    public void sendUsers(Supplier<Bytes> digest, Supplier<Edition> commanded) {
        usersDigest = digest;
        users = commanded;
    }

    @Override
    public Link.Listener<Wire.CacheMessage> accept(PeerId id, Link<Wire.OriginMessage> link) {
        Peer peer = peers.find(id).orElseThrow();
        return PacedLink.accept(loop, link, paced -> {
            var planning = new Planning(loop, store, standing, peer, restores, this::changed);
            var legacy = new Legacy(loop, store.tables(), standing, peers, usersDigest, users);
            var feed = new Feed(loop, store, standing, peer, paced, handover, planning, legacy);
            Optional.ofNullable(open.put(id, feed)).ifPresent(earlier -> earlier.closed("it has dialled again", false));
            return feed;
        });
    }

    /** The origin may be lost before the caches' next renewal, so they hear of a new mirror at once. */
    private void changed() {
        List<String> addresses = standing.mirrorAddresses();
        if (!addresses.equals(announced)) {
            announced = addresses;
            peers.all().stream()
                    .filter(peer -> peer.knows(Protocol.ERAS))
                    .flatMap(peer -> Stream.ofNullable(peer.connection()))
                    .forEach(link -> link.send(
                            Lane.CONTROL, Wire.OriginMessage.newBuilder().addAllMirrors(addresses)));
        }
        tidy();
    }

    /** Deletes the hidden snapshots that no mirror needs. */
    private void tidy() {
        open.values().removeIf(Feed::isClosed);
        if (store.problem() == null && !restores.isUnderWay()) {
            store.catalog().withHidden().stream()
                    .filter(snapshot -> snapshot.isHidden()
                            && !standing.isNeededByAMirror(snapshot.id())
                            && !store.unfinishedCopies().readsFrom(snapshot.id()))
                    .forEach(snapshot -> {
                        store.catalog().delete(snapshot, loop.now());
                        Futures.detach(store.progress());
                    });
        }
    }

    List<MirrorStatus.Follower> describe() {
        return standing.mirrors().stream()
                .map(row -> new MirrorStatus.Follower(
                        Long.toString(row.key().value()),
                        peers.nameOf(row.key()),
                        Optional.ofNullable(open.get(row.key()))
                                .filter(feed -> !feed.isClosed())
                                .isPresent()))
                .toList();
    }
}
