package io.flexcache.admin.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.api.DelegationInfo;
import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.PrepopulateRequest;
import io.flexcache.admin.api.Prepopulation;
import io.flexcache.admin.api.PromotionRequest;
import io.flexcache.admin.api.QuotaUsage;
import io.flexcache.admin.api.ReleaseRequest;
import io.flexcache.admin.api.RemovalRequest;
import io.flexcache.admin.api.ReplicaStatus;
import io.flexcache.admin.api.RevokeRequest;
import io.flexcache.admin.api.SalvageRequest;
import io.flexcache.admin.api.SalvagedFile;
import io.flexcache.admin.api.SettingSwap;
import io.flexcache.admin.folder.AdminFile;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A node's admin API as blocking calls, which fail with a {@link UserError}. Any thread may call it. */
public final class AdminClient {
    private static final Duration UNTIL_DONE = Duration.ofDays(7);
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(30);

    private final Transport transport;
    private final Duration timeout;

    public AdminClient(Transport transport) {
        this(transport, DEFAULT_TIMEOUT);
    }

    /** The timeout holds for every call but {@link #flush} and {@link #salvage}, which take as long as their work. */
    public AdminClient(Transport transport, Duration timeout) {
        this.transport = transport;
        this.timeout = timeout;
    }

    /** The node that runs on a data folder. */
    public static AdminClient of(Path data) {
        AdminFile file = AdminFile.read(data);
        return new AdminClient(
                file.tls()
                        ? new TlsTransport(file.address(), file.token())
                        : new DirectTransport(file.address(), file.token()));
    }

    public NodeInfo node() {
        return call("/v1/node", null, timeout, NodeInfo.class);
    }

    /** Makes all of the changes, durably, or none. */
    public NodeInfo set(Map<String, String> changes) {
        return call("/v1/settings", changes, timeout, NodeInfo.class);
    }

    /** Changes one setting unless it is no longer as expected, and says whether it did. An older node always changes it. */
    public boolean swap(SettingSwap swap) {
        Transport.Reply reply = send("/v1/settings/swap", AdminJson.write(swap), timeout);
        if (reply.status() == 404) {
            set(Map.of(swap.name(), swap.value()));
            return true;
        }
        return read(reply, Boolean.class);
    }

    /**
     * Ends a stopping node's wait for its clients and caches. A node that is not stopping remembers it for 10 s.
     *
     * @param comesBack whether the node will start again on the same folder; a cache then flushes for at most 20 s more
     */
    public void release(boolean comesBack) {
        call("/v1/stop/release", new ReleaseRequest(comesBack), timeout, JsonNode.class);
    }

    /** The last lines of the node's audit files, oldest first. */
    public List<String> audit(int lines) {
        return List.of(call("/v1/audit?lines=" + lines, null, timeout, String[].class));
    }

    public OriginStatus originStatus() {
        return call("/v1/origin/status", null, timeout, OriginStatus.class);
    }

    public List<QuotaUsage> quotas() {
        return List.of(call("/v1/origin/quotas", null, timeout, QuotaUsage[].class));
    }

    public IssuedOffer offer(OfferRequest request) {
        return call("/v1/origin/offer", request, timeout, IssuedOffer.class);
    }

    public void removeCache(String idOrName, boolean force) {
        call("/v1/origin/remove-cache", new RemovalRequest(idOrName, force), timeout, JsonNode.class);
    }

    public List<DelegationInfo> delegations(int limit) {
        return List.of(call("/v1/origin/delegations?limit=" + limit, null, timeout, DelegationInfo[].class));
    }

    public List<DelegationInfo> revoke(RevokeRequest request) {
        return List.of(call("/v1/origin/revoke", request, timeout, DelegationInfo[].class));
    }

    public SnapshotClient snapshots() {
        return new SnapshotClient(this::call, timeout);
    }

    /** A node without the setting "security" is too old for it. */
    public IdentityClient identity() {
        return new IdentityClient(this::call, timeout);
    }

    /** Only a replica has these routes; see {@link #replicaStatus}. */
    public ReplicaClient replicas() {
        return new ReplicaClient(this::call, timeout);
    }

    /** Nothing from a node that is no replica. */
    public Optional<ReplicaStatus> replicaStatus() {
        Transport.Reply reply = send("/v1/replicas", null, timeout);
        return reply.status() == 404 ? Optional.empty() : Optional.of(read(reply, ReplicaStatus.class));
    }

    public BackupClient backups() {
        return new BackupClient(this::call, timeout);
    }

    /** An offer for a mirror, which is given all of the volume, its users and its authority's key. */
    public IssuedOffer offerToMirror(OfferRequest request) {
        return call("/v1/origin/mirror/offer", request, timeout, IssuedOffer.class);
    }

    /**
     * Begins to make a mirror the volume's origin, and says at once how that is. Unless it is confirmed, a forced one only
     * says what it would lose.
     */
    public MirrorStatus promote(PromotionRequest request) {
        return call("/v1/origin/mirror/promote", request, timeout, MirrorStatus.class);
    }

    public TransferClient transfers() {
        return new TransferClient(this::call);
    }

    public CacheStatus cacheStatus() {
        return call("/v1/cache/status", null, timeout, CacheStatus.class);
    }

    /** Starts it unless one has that name, and says at once how it is. */
    public Prepopulation prepopulate(PrepopulateRequest request) {
        return call("/v1/cache/prepopulations/start", request, timeout, Prepopulation.class);
    }

    public List<Prepopulation> prepopulations() {
        return List.of(call("/v1/cache/prepopulations", null, timeout, Prepopulation[].class));
    }

    public Prepopulation cancelPrepopulation(String name) {
        return call("/v1/cache/prepopulations/cancel", Map.of("name", name), timeout, Prepopulation.class);
    }

    public void flush() {
        call("/v1/cache/flush", Map.of(), UNTIL_DONE, JsonNode.class);
    }

    /** Starts the cache's leaving. It has left when its status says so. */
    public void leave() {
        call("/v1/cache/leave", Map.of(), timeout, JsonNode.class);
    }

    public List<SalvagedFile> salvage(String folder) {
        return List.of(call("/v1/cache/salvage", new SalvageRequest(folder), UNTIL_DONE, SalvagedFile[].class));
    }

    private <T> T call(String path, @Nullable Object request, Duration limit, Class<T> answer) {
        return read(send(path, request == null ? null : AdminJson.write(request), limit), answer);
    }

    private <T> T read(Transport.Reply reply, Class<T> answer) {
        try {
            if (reply.status() == 200) {
                return AdminJson.MAPPER.readValue(reply.body(), answer);
            }
            JsonNode error = AdminJson.MAPPER.readTree(reply.body()).path("error");
            throw error.isTextual() ? new UserError(error.asText()) : strange(reply);
        } catch (JsonProcessingException _) {
            throw strange(reply);
        }
    }

    private Transport.Reply send(String path, @Nullable String body, Duration limit) {
        try {
            return transport.send(path, body, limit);
        } catch (ConnectException e) {
            throw new UserError("%s is not running; start it and try again".formatted(transport.describe()), e);
        } catch (IOException e) {
            throw new UserError("%s did not answer: %s".formatted(transport.describe(), ErrorLine.cause(e)), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UserError("interrupted while waiting for " + transport.describe(), e);
        }
    }

    private UserError strange(Transport.Reply reply) {
        String start = reply.body().substring(0, Math.min(200, reply.body().length()));
        return new UserError("%s answered HTTP %d: %s".formatted(transport.describe(), reply.status(), start));
    }
}
