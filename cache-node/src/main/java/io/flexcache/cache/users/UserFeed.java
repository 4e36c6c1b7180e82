package io.flexcache.cache.users;

import com.google.protobuf.ByteString;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.identity.map.Edition;
import io.flexcache.identity.map.Identities;
import io.flexcache.identity.map.MapCodec;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.Shelf;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Logger;

/** Follows the origin's identity map. Any thread may call it as {@link Identities}; {@link #leased} is for the loop. */
public final class UserFeed implements Identities {
    private static final Logger LOG = Logger.getLogger(UserFeed.class.getName());
    private static final String FILE = "users";

    /** Questions about principals that may be unanswered. More find nobody until the map comes with a lease. */
    private static final int MAX_SEEKS = 64;

    private final Loop loop;
    private final OriginLink link;
    private final Shelf shelf;
    private volatile Edition edition;
    private CompletableFuture<Void> fetching = Futures.done();
    private Bytes unreadable = Bytes.EMPTY;
    private int seeks;

    /** Whether the disk lacks the map that is in use. */
    private boolean unsaved;

    public UserFeed(Loop loop, OriginLink link, Shelf shelf) {
        this.loop = loop;
        this.link = link;
        this.shelf = shelf;
        edition = stored(shelf);
    }

    /** The origin has the map too, so damage to this copy need not stop the cache. */
    private static Edition stored(Shelf shelf) {
        try {
            return shelf.read(FILE);
        } catch (UserError e) {
            LOG.warning("This cache knows no users until it reaches its origin: " + e.getMessage());
            return Edition.EMPTY;
        }
    }

    @Override
    public Edition edition() {
        return edition;
    }

    /** An origin that is too old to have a map gives no digest, which stands for the empty one. */
    public void leased(Wire.Lease lease) {
        Futures.detach(follow(Inodes.decode(lease.getUsersDigest())));
    }

    @Override
    public CompletableFuture<Void> seek(Principal principal) {
        return Identities.patiently(loop.submit(() -> {
            if (seeks == MAX_SEEKS
                    || !link.canAsk()
                    || !link.originKnows(Protocol.IDENTITIES).orElse(false)) {
                return Futures.done();
            }
            seeks++;
            Wire.Principal.Builder missed = Wire.Principal.newBuilder()
                    .setName(principal.name())
                    .setRealm(principal.realm())
                    .setLocal(principal.isLocal());
            return link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setPrincipalMissed(missed))
                    .whenComplete((_, _) -> seeks--)
                    .thenCompose(answer -> answer.map(
                                    told -> Inodes.decode(told.getUsers().getDigest()))
                            .map(digest -> fetching.thenCompose(_ -> follow(digest)))
                            .orElseGet(Futures::done));
        }));
    }

    /** What fails is tried again with the next lease. */
    private CompletableFuture<Void> follow(Bytes digest) {
        if (!fetching.isDone()) {
            return fetching;
        }
        if (digest.equals(edition.digest())) {
            fetching = unsaved ? use(edition) : fetching;
        } else if (digest.length() == 0) {
            fetching = use(Edition.EMPTY);
        } else if (!digest.equals(unreadable)) {
            fetching = fetch(digest, ByteString.EMPTY).exceptionally(thrown -> {
                LOG.warning("Cannot use the origin's identity map, so the one before stays: " + thrown.getMessage());
                unreadable = thrown.getCause() instanceof UserError ? digest : unreadable;
                return null;
            });
        }
        return fetching;
    }

    private CompletableFuture<Void> fetch(Bytes digest, ByteString soFar) {
        if (!link.canAsk()) {
            return Futures.done();
        }
        Wire.UsersWanted.Builder wanted = Wire.UsersWanted.newBuilder().setOffset(soFar.size());
        return link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setUsersWanted(wanted))
                .thenCompose(answer -> answer.map(Wire.OriginMessage::getUsers)
                        .filter(part -> Inodes.decode(part.getDigest()).equals(digest))
                        .map(part -> received(digest, soFar, part))
                        .orElseGet(Futures::done));
    }

    private CompletableFuture<Void> received(Bytes digest, ByteString before, Wire.UsersPart part) {
        ByteString soFar = before.concat(part.getPart());
        if (part.getTotalBytes() > MapCodec.MAX_BYTES || part.getPart().isEmpty()) {
            throw new UserError("it has %d bytes, of which %d came".formatted(part.getTotalBytes(), soFar.size()));
        }
        return soFar.size() < part.getTotalBytes()
                ? fetch(digest, soFar)
                : loop.background(() -> Edition.decode(soFar.toByteArray())).thenCompose(this::use);
    }

    /** A user who was removed must go even while the disk takes nothing. */
    private CompletableFuture<Void> use(Edition next) {
        edition = next;
        return loop.background(() -> {
                    shelf.write(FILE, next);
                    return next;
                })
                .handle((_, thrown) -> {
                    if (thrown != null && !unsaved) {
                        LOG.warning("The identity map is in use, but not yet kept: " + thrown.getMessage());
                    }
                    unsaved = thrown != null;
                    return null;
                });
    }
}
