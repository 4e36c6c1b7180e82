package io.flexcache.peering.codec;

import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.util.List;

/** Opens and locks. */
public final class WireClaims {
    private WireClaims() {}

    public static Wire.FileClaims encode(InodeId file, List<Claim> claims) {
        return Wire.FileClaims.newBuilder()
                .setInode(file.value())
                .addAllClaims(encode(claims))
                .build();
    }

    public static List<Wire.Claim> encode(List<Claim> claims) {
        return claims.stream().map(WireClaims::encode).toList();
    }

    public static Wire.Claim encode(Claim claim) {
        Wire.Claim.Builder wire = Wire.Claim.newBuilder()
                .setClient(Inodes.encode(claim.owner().client()))
                .setOwner(Inodes.encode(claim.owner().name()))
                .setEnforced(claim.enforced());
        return (switch (claim) {
                    case Claim.Open open ->
                        wire.setOpen(Wire.Claim.Open.newBuilder()
                                .setAccess(open.access())
                                .setDeny(open.deny()));
                    case Claim.Lock lock ->
                        wire.setLock(Wire.Claim.Lock.newBuilder()
                                .setFirst(lock.first())
                                .setLast(lock.last())
                                .setExclusive(lock.exclusive()));
                })
                .build();
    }

    public static List<Claim> decode(List<Wire.Claim> claims) {
        return claims.stream().map(WireClaims::decode).toList();
    }

    public static Claim decode(Wire.Claim wire) {
        var owner = new Owner(Inodes.decode(wire.getClient()), Inodes.decode(wire.getOwner()));
        return switch (wire.getKindCase()) {
            case OPEN ->
                new Claim.Open(owner, wire.getOpen().getAccess(), wire.getOpen().getDeny(), wire.getEnforced());
            case LOCK ->
                new Claim.Lock(
                        owner,
                        wire.getLock().getFirst(),
                        wire.getLock().getLast(),
                        wire.getLock().getExclusive(),
                        wire.getEnforced());
            case KIND_NOT_SET -> throw new IllegalArgumentException("Unknown claim");
        };
    }
}
