package io.flexcache.origin.session;

import com.google.protobuf.ByteString;
import io.flexcache.identity.map.Edition;
import io.flexcache.identity.map.Identities;
import io.flexcache.identity.map.Principal;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.concurrent.CompletableFuture;

/** Answers what caches ask about the identity map. Only the loop may call it. */
public final class UserRequests {
    private static final int PART_BYTES = 128 << 10;

    private final Loop loop;
    private final Identities identities;

    public UserRequests(Loop loop, Identities identities) {
        this.loop = loop;
        this.identities = identities;
    }

    ByteString digest() {
        return Inodes.encode(identities.edition().digest());
    }

    CompletableFuture<Void> sendPart(Outgoing to, long request, Wire.UsersWanted wanted) {
        Edition edition = identities.edition();
        Wire.UsersPart.Builder part = Wire.UsersPart.newBuilder()
                .setDigest(Inodes.encode(edition.digest()))
                .setTotalBytes(edition.size())
                .setPart(ByteString.copyFrom(edition.part(wanted.getOffset(), PART_BYTES)));
        to.send(Lane.BULK, Wire.OriginMessage.newBuilder().setRequest(request).setUsers(part));
        return Futures.done();
    }

    CompletableFuture<Void> seek(Outgoing to, long request, Wire.Principal missed) {
        return identities
                .seek(new Principal(missed.getName(), missed.getRealm(), missed.getLocal()))
                .thenRunAsync(
                        () -> to.send(
                                Lane.CONTROL,
                                Wire.OriginMessage.newBuilder()
                                        .setRequest(request)
                                        .setUsers(Wire.UsersPart.newBuilder().setDigest(digest()))),
                        loop);
    }
}
