package io.flexcache.origin;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.OriginAdmin;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.transfer.Source;
import io.flexcache.bucket.Buckets;
import io.flexcache.bucket.s3.BucketAccess;
import io.flexcache.identity.OriginIdentities;
import io.flexcache.node.folder.NodeFolder;
import io.flexcache.origin.mirror.Mirroring;
import io.flexcache.origin.transfer.Filling;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.transport.GrpcDialer;
import io.flexcache.peering.transport.PeeringServer;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.Authority;
import io.flexcache.peering.trust.Offer;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.volume.Volume;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An origin on a real folder and socket. Any thread may call it. */
public final class OriginNode implements AutoCloseable {
    /**
     * What an origin needs to be a mirror, or to use buckets.
     *
     * @param offer to follow another origin; one that it has used before changes nothing
     * @param override where that origin is reached, in place of the offer's address
     * @param restart starts the node again on its folder, and is run on a thread of its own
     */
    public record Ties(
            Optional<Offer> offer, List<Address> override, Supplier<BucketAccess> bucketKeys, Runnable restart) {
        public static final Ties NONE = new Ties(Optional.empty(), List.of(), BucketAccess::usual, () -> {});
    }

    private final NodeFolder home;
    private final OriginIdentities identities;
    private final Origin origin;
    private final PeeringServer server;
    private final OriginAdmin admin;
    private final Buckets buckets;
    private final Optional<GrpcDialer> dialer;

    private OriginNode(
            NodeFolder home,
            InetSocketAddress peering,
            @Nullable Address advertised,
            OriginSettings settings,
            Ties ties) {
        this.home = home;
        OpenNode node = home.open();
        DataFolder folder = node.folder();
        Papers papers = Papers.prepare(node, ties.offer, ties.override);
        Authority authority = papers.authority();
        identities = new OriginIdentities(home.shelf());
        origin = node.loop()
                .await(() -> completedFuture(new Origin(
                        node.loop(), node.store(), papers.volumeId(), OpenNode.newRun(), settings, identities)));
        origin.oversight().logTo(home.audit());
        buckets = new Buckets(node, ties.bucketKeys, origin.writers());
        node.loop()
                .execute(() -> origin.mirroring()
                        .feeds()
                        .sendUsers(() -> identities.edition().digest(), identities::commanded));
        var traffic = new Traffic();
        server = new PeeringServer(peering, node.loop(), authority, origin.offers(), origin.sessions(), traffic);
        server.start();
        Address address = advertised != null
                ? advertised
                : new Address(host(peering), server.address().getPort());
        admin = origin.admin(traffic, authority.fingerprint(), address);
        dialer = papers.mirrorKeys()
                .map(keys -> new GrpcDialer(
                        node.loop(),
                        keys,
                        ties.override.isEmpty()
                                ? List.of(requireNonNull(keys.enrolment()).address())
                                : ties.override,
                        renewed -> Papers.keep(folder, renewed),
                        traffic));
        var edge = new Mirroring.Edge(
                listener -> dialer.orElseThrow().dial(listener),
                address,
                identities::inherit,
                () -> Thread.ofPlatform().name("restart").start(ties.restart));
        node.loop().execute(() -> origin.mirroring().start(edge));
    }

    /** Throws a {@link UserError} for a folder, size or address that cannot be used. */
    public static OriginNode start(
            Path data,
            long sizeBytes,
            InetSocketAddress peering,
            @Nullable String advertisedAddress,
            OriginSettings settings) {
        return start(
                () -> DataFolder.open(data, DataFolder.Role.ORIGIN),
                sizeBytes,
                peering,
                advertisedAddress,
                settings,
                Ties.NONE);
    }

    /** The same, for a folder that may be encrypted, a replica or a mirror. */
    public static OriginNode start(
            Supplier<DataFolder> folder,
            long sizeBytes,
            InetSocketAddress peering,
            @Nullable String advertisedAddress,
            OriginSettings settings,
            Ties ties) {
        Address advertised = advertisedAddress == null ? null : Address.parse(advertisedAddress);
        return NodeFolder.open(
                folder,
                DataFolder.Role.ORIGIN,
                sizeBytes,
                home -> new OriginNode(home, peering, advertised, settings, ties));
    }

    /** A cache cannot dial the address that stands for all of a host's. */
    private static String host(InetSocketAddress listening) {
        if (!listening.getAddress().isAnyLocalAddress()) {
            return listening.getAddress().getHostAddress();
        }
        try {
            return InetAddress.getLocalHost().getHostAddress();
        } catch (UnknownHostException e) {
            return InetAddress.getLoopbackAddress().getHostAddress();
        }
    }

    public NodeFolder folder() {
        return home;
    }

    public Volume volume() {
        return origin.volume();
    }

    public OriginIdentities identities() {
        return identities;
    }

    public OriginAdmin admin() {
        return admin;
    }

    public Buckets buckets() {
        return buckets;
    }

    public InetSocketAddress peeringAddress() {
        return server.address();
    }

    @Override
    public void close() {
        buckets.close();
        dialer.ifPresent(GrpcDialer::close);
        server.close();
        identities.close();
        home.close();
    }

    /** Fills a new volume from the source, if there is one. Call it before the volume is served. */
    public void fill(@Nullable Supplier<Source> source) {
        Filling.run(home.open().folder(), volume(), source);
    }
}
