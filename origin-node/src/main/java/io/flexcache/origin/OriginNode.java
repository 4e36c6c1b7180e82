package io.flexcache.origin;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.OriginAdmin;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.transfer.Source;
import io.flexcache.identity.OriginIdentities;
import io.flexcache.node.folder.NodeFolder;
import io.flexcache.origin.transfer.Filling;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.transport.PeeringServer;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.Authority;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.volume.Volume;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An origin on a real folder and socket. Any thread may call it. */
public final class OriginNode implements AutoCloseable {
    private static final String AUTHORITY_FILE = "authority";

    private final NodeFolder home;
    private final OriginIdentities identities;
    private final Origin origin;
    private final PeeringServer server;
    private final OriginAdmin admin;

    private OriginNode(
            NodeFolder home, InetSocketAddress peering, @Nullable Address advertised, OriginSettings settings) {
        this.home = home;
        OpenNode node = home.open();
        DataFolder folder = node.folder();
        Authority authority = folder.read(AUTHORITY_FILE).map(Authority::load).orElseGet(() -> {
            Authority created = Authority.create(Instant.now());
            folder.write(AUTHORITY_FILE, created.save());
            return created;
        });
        identities = new OriginIdentities(home.shelf());
        origin = node.loop()
                .await(() -> completedFuture(new Origin(
                        node.loop(), node.store(), folder.nodeId(), OpenNode.newRun(), settings, identities)));
        origin.oversight().logTo(home.audit());
        var traffic = new Traffic();
        server = new PeeringServer(peering, node.loop(), authority, origin.offers(), origin.sessions(), traffic);
        server.start();
        Address address = advertised != null
                ? advertised
                : new Address(host(peering), server.address().getPort());
        admin = origin.admin(traffic, authority.fingerprint(), address);
    }

    /** Throws a {@link UserError} for a folder, size or address that cannot be used. */
    public static OriginNode start(
            Path data,
            long sizeBytes,
            InetSocketAddress peering,
            @Nullable String advertisedAddress,
            OriginSettings settings) {
        return start(
                () -> DataFolder.open(data, DataFolder.Role.ORIGIN), sizeBytes, peering, advertisedAddress, settings);
    }

    /** The same, for a folder that may be encrypted or a replica. */
    public static OriginNode start(
            Supplier<DataFolder> folder,
            long sizeBytes,
            InetSocketAddress peering,
            @Nullable String advertisedAddress,
            OriginSettings settings) {
        Address advertised = advertisedAddress == null ? null : Address.parse(advertisedAddress);
        return NodeFolder.open(
                folder, DataFolder.Role.ORIGIN, sizeBytes, home -> new OriginNode(home, peering, advertised, settings));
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

    public InetSocketAddress peeringAddress() {
        return server.address();
    }

    @Override
    public void close() {
        server.close();
        identities.close();
        home.close();
    }

    /** Fills a new volume from the source, if there is one. Call it before the volume is served. */
    public void fill(@Nullable Supplier<Source> source) {
        Filling.run(home.open().folder(), volume(), source);
    }
}
