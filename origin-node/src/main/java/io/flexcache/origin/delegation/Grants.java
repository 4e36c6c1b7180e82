package io.flexcache.origin.delegation;

import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Makes delegations for requests that have passed the gate. The caller sends each grant in the same turn, so that a
 * later recall follows it. Only the loop may call it.
 */
public final class Grants {
    public static final int MAX_READ_DELEGATIONS = 400_000;

    /** How many changes in a row earn a cache a directory that it did not make. */
    private static final int RUN_LENGTH = 3;

    private static final int MAX_RUNS = 4096;

    private record Run(PeerId site, int length) {}

    private final Delegations delegations;
    private final RecordedClaims claims;
    private final Gate gate;
    private final BiConsumer<Peer, InodeId> giving;
    private final SequencedMap<InodeId, Run> runs = new LinkedHashMap<>();

    /** {@code giving} hears of each grant. */
    public Grants(Delegations delegations, RecordedClaims claims, Gate gate, BiConsumer<Peer, InodeId> giving) {
        this.giving = giving;
        this.delegations = delegations;
        this.claims = claims;
        this.gate = gate;
    }

    /** Gives nothing when the cache holds the write delegation, since its copy is then the newer. */
    public Optional<Wire.Grant> read(Peer peer, Attributes inode) {
        if (delegations.isWriter(peer, inode.id())) {
            return Optional.empty();
        }
        used(peer.id(), inode.id());
        List<Claim> foreign = claims.foreignTo(peer.id(), inode.id()).stream()
                .filter(claim -> claim.enforced()
                        || SiteClaims.isExcluding(claim)
                        || (claim instanceof Claim.Open open && open.deny() != 0))
                .toList();
        boolean coversLocks = gate.isFree(peer.id(), inode.id(), Access.SHARED_LOCK);
        return Optional.of(grant(peer, Wire.Kind.READ, coversLocks, Inodes.encode(inode), foreign));
    }

    /** For an inode that was not asked for: only if that recalls nobody. */
    public Optional<Wire.Grant> readIfFree(Peer peer, InodeId id, Function<InodeId, Optional<Attributes>> inodes) {
        return delegations.ofKind(Wire.Kind.READ).size() < MAX_READ_DELEGATIONS + MAX_READ_DELEGATIONS / 4
                        && gate.isFree(peer.id(), id, Access.READ)
                ? inodes.apply(id).flatMap(inode -> read(peer, inode))
                : Optional.empty();
    }

    public Wire.Grant write(Peer peer, Attributes inode) {
        runs.remove(inode.id());
        boolean coversLocks = gate.isFree(peer.id(), inode.id(), Access.EXCLUSIVE_LOCK);
        return grant(peer, Wire.Kind.WRITE, coversLocks, Inodes.encode(inode), claims.foreignTo(peer.id(), inode.id()));
    }

    /** A cache that holds the exclusive delegation keeps it. */
    public Wire.Grant lock(Peer peer, InodeId file, Wire.Kind kind) {
        Delegation held = delegations.find(peer, file, true);
        return grant(
                peer,
                held != null && held.kind() == Wire.Kind.EXCLUSIVE_LOCK ? held.kind() : kind,
                true,
                Wire.Inode.newBuilder().setId(file.value()).build(),
                claims.foreignTo(peer.id(), file));
    }

    private Wire.Grant grant(Peer peer, Wire.Kind kind, boolean coversLocks, Wire.Inode inode, List<Claim> foreign) {
        giving.accept(peer, new InodeId(inode.getId()));
        long generation = delegations.nextGeneration();
        delegations.add(peer, new InodeId(inode.getId()), kind, generation, coversLocks);
        return Wire.Grant.newBuilder()
                .setKind(kind)
                .setGeneration(generation)
                .setInode(inode)
                .setCoversLocks(coversLocks)
                .addAllForeign(WireClaims.encode(foreign))
                .build();
    }

    /** Ends any other site's run of changes to the inode. */
    public void used(PeerId site, InodeId inode) {
        runs.computeIfPresent(inode, (key, run) -> run.site.equals(site) ? run : null);
    }

    /** Counts a cache's change to a directory, and says whether the cache has now earned it. */
    public boolean earns(Peer peer, Attributes directory) {
        used(peer.id(), directory.id());
        Run run = runs.merge(
                directory.id(), new Run(peer.id(), 1), (before, one) -> new Run(one.site, before.length + 1));
        if (runs.size() > MAX_RUNS) {
            runs.pollFirstEntry();
        }
        return run.length >= RUN_LENGTH && isDelegable(directory) && !gate.isOwedToOtherThan(peer.id(), directory.id());
    }

    /** Whether the cache would keep all of the inode, and heed the claims on it, if it had the write delegation. */
    public boolean isUnderstood(Peer peer, Attributes inode) {
        return peer.knows(Protocol.WINDOWS)
                || (Inodes.isPosix(inode)
                        && claims.foreignTo(peer.id(), inode.id()).stream().noneMatch(Claim::enforced));
    }

    /** Whether a cache that did not make the inode may have its write delegation. */
    public static boolean isDelegable(Attributes inode) {
        return inode.links() > 0
                && !inode.id().equals(InodeId.ROOT)
                && inode.entries() <= Protocol.MAX_DELEGATED_ENTRIES;
    }
}
