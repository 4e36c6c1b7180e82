package io.flexcache.cache;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.CacheAdmin;
import io.flexcache.admin.api.CacheSettings;
import io.flexcache.cache.link.CacheIdentity;
import io.flexcache.identity.map.Identities;
import io.flexcache.node.folder.NodeFolder;
import io.flexcache.node.stop.Departure;
import io.flexcache.peering.Link;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.transport.Enroller;
import io.flexcache.peering.transport.GrpcDialer;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.CacheKeys;
import io.flexcache.peering.trust.Offer;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Delays;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A cache on a real folder, with a real link. Any thread may call it. */
public final class CacheNode implements AutoCloseable {
    private static final String KEYS_FILE = "keys";
    private static final Duration ENROLMENT_PATIENCE = Duration.ofSeconds(20);

    private final NodeFolder home;
    private final GrpcDialer dialer;
    private final Cache cache;

    private CacheNode(NodeFolder home, @Nullable Path offerFile, List<Address> override, CacheSettings settings) {
        this.home = home;
        OpenNode node = home.open();
        DataFolder folder = node.folder();
        CacheKeys keys = enrolled(folder, offerFile, override);
        CacheKeys.Enrolment enrolment = requireNonNull(keys.enrolment());
        var traffic = new Traffic();
        dialer = new GrpcDialer(
                node.loop(),
                keys,
                override.isEmpty() ? List.of(enrolment.address()) : override,
                renewed -> folder.write(KEYS_FILE, renewed.save()),
                traffic);
        var identity = new CacheIdentity(enrolment.volumeId(), folder.nodeId(), enrolment.peer(), OpenNode.newRun());
        Link.Dialer link = dialer;
        cache = node.loop()
                .await(() -> completedFuture(
                        new Cache(node.loop(), node.store(), identity, link, traffic, settings, home.shelf())));
        cache.reads().logTo(home.audit());
        var successors = new Successors(node.loop(), folder, dialer);
        node.loop().execute(() -> cache.link().onMirrors(successors::told));
    }

    /** Enrols if the folder has not yet. Throws a {@link UserError} for a folder, size, offer or address that cannot be used. */
    public static CacheNode start(
            Path data,
            long sizeBytes,
            @Nullable Path offerFile,
            @Nullable String originAddress,
            CacheSettings settings) {
        return start(() -> DataFolder.open(data, DataFolder.Role.CACHE), sizeBytes, offerFile, originAddress, settings);
    }

    /** The same, for a folder that may be encrypted or a replica. */
    public static CacheNode start(
            Supplier<DataFolder> folder,
            long sizeBytes,
            @Nullable Path offerFile,
            @Nullable String originAddress,
            CacheSettings settings) {
        List<Address> override = originAddress == null ? List.of() : Address.parseAll(originAddress);
        return NodeFolder.open(
                folder, DataFolder.Role.CACHE, sizeBytes, home -> new CacheNode(home, offerFile, override, settings));
    }

    private static CacheKeys enrolled(DataFolder folder, @Nullable Path offerFile, List<Address> override) {
        CacheKeys keys = folder.read(KEYS_FILE).map(CacheKeys::load).orElseGet(() -> {
            CacheKeys created = CacheKeys.create(Instant.now());
            folder.write(KEYS_FILE, created.save());
            return created;
        });
        if (keys.enrolment() != null) {
            return keys;
        }
        if (offerFile == null) {
            throw new UserError(
                    "This cache has no origin yet. Save what \"flexcache offer\" prints at the origin, and pass it with --offer-file.");
        }
        CacheKeys enrolled = Enroller.enrol(keys, Offer.read(offerFile).at(override), ENROLMENT_PATIENCE);
        folder.write(KEYS_FILE, enrolled.save());
        return enrolled;
    }

    public Volume volume() {
        return cache.volume();
    }

    public Identities identities() {
        return cache.identities();
    }

    public NodeFolder folder() {
        return home;
    }

    public Departure departure() {
        return cache.departure();
    }

    public Delays wanDelays() {
        return cache.wanDelays();
    }

    public CacheAdmin admin() {
        return cache.admin();
    }

    @Override
    public void close() {
        home.close();
        dialer.close();
    }
}
