package io.flexcache.cache.delegation;

import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Keeps the origin's record of this cache's opens and locks in step. Each return hands over a file's claims, and the origin then hears of their release. Only the loop may call it. */
public final class OriginClaims {

    private final OriginLink link;
    private final SiteClaims clients;

    /** The files for which the origin has a record of this cache's claims. */
    private final Set<InodeId> handedOver = new HashSet<>();

    public OriginClaims(OriginLink link, SiteClaims clients) {
        this.link = link;
        this.clients = clients;
    }

    /** The file's claims, for a message that replaces the origin's record of them. */
    public List<Wire.Claim> handOver(InodeId file) {
        if (clients.of(file).isEmpty()) {
            handedOver.remove(file);
        } else {
            handedOver.add(file);
        }
        return WireClaims.encode(clients.of(file));
    }

    /** The same, for every file. */
    public List<Wire.FileClaims> handOverAll() {
        handedOver.clear();
        handedOver.addAll(clients.all().keySet());
        List<Wire.FileClaims> files = new ArrayList<>();
        clients.all().forEach((file, claims) -> files.add(WireClaims.encode(file, claims)));
        return files;
    }

    /** The origin may have a record of the file from now on. */
    public void expect(InodeId file) {
        handedOver.add(file);
    }

    public boolean isRecorded(InodeId file) {
        return handedOver.contains(file);
    }

    /** Has the origin record the file's claims as they are. A session that starts later tells it all. */
    public void tell(InodeId file) {
        link.tell(Wire.CacheMessage.newBuilder()
                .setClaims(Wire.FileClaims.newBuilder().setInode(file.value()).addAllClaims(handOver(file))));
    }

    /** Has the origin decide a claim, and record it. */
    public CompletableFuture<Void> request(InodeId file, Claim claim) {
        Wire.ClaimRequest.Builder request =
                Wire.ClaimRequest.newBuilder().setInode(file.value()).setClaim(WireClaims.encode(claim));
        return link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setClaim(request))
                .thenAccept(answer -> {
                    if (answer.isEmpty()) {
                        throw new VolumeException(Failure.TRY_LATER);
                    }
                    handedOver.add(file);
                });
    }

    /** Completes when the origin has heard that the file has fewer claims, if it must and can. */
    public CompletableFuture<Void> released(InodeId file) {
        if (!handedOver.contains(file) || !link.isUp()) {
            return Futures.done();
        }
        Wire.CacheMessage.Builder message = Wire.CacheMessage.newBuilder()
                .setClaims(Wire.FileClaims.newBuilder().setInode(file.value()).addAllClaims(handOver(file)));
        if (link.canAsk()) {
            // An origin whose disk has failed refuses it, and hears all claims in the session that follows its
            // recovery.
            return link.ask(Lane.CONTROL, message).handle((_, _) -> null);
        }
        link.tell(message);
        return Futures.done();
    }
}
