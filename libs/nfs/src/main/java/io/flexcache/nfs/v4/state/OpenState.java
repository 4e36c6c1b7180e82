package io.flexcache.nfs.v4.state;

import io.flexcache.volume.Ace;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.stream.IntStream;

/** All of one owner's opens of one file. */
public final class OpenState extends State {
    private static final int DENY_SHIFT = 2;

    /** Linux has an owner for each user; another client may share one among several. */
    private static final int MAX_USERS = 16;

    final StateOwner owner;
    final List<LockState> locks = new ArrayList<>();
    /** One bit for each pair of access and deny that was asked for; a downgrade must be a union of some. */
    private int asked;

    private Claim.Open claim;

    /** By uid, in the masks of {@link Ace}. */
    private final SequencedMap<Integer, Integer> rights = new LinkedHashMap<>(2);

    OpenState(StateOwner owner, InodeId file) {
        super(owner.client(), file);
        this.owner = owner;
        this.claim = new Claim.Open(owner.name(), 0, 0);
    }

    public StateOwner owner() {
        return owner;
    }

    @Override
    public int access() {
        return claim.access();
    }

    /** The rights that go with an open's access. */
    public static int rightsFor(int access) {
        return ((access & Claim.Open.READ) != 0 ? Ace.READ_DATA : 0)
                | ((access & Claim.Open.WRITE) != 0 ? Ace.WRITE_DATA : 0);
    }

    /** Notes what a user was found to be allowed, which they keep for as long as this is open. */
    public void grant(int uid, int granted) {
        rights.putLast(uid, rightsOf(uid) | granted);
        if (rights.size() > MAX_USERS) {
            rights.pollFirstEntry();
        }
    }

    int rightsOf(int uid) {
        return rights.getOrDefault(uid, 0);
    }

    int deny() {
        return claim.deny();
    }

    void widen(Claim.Open union, int access, int deny) {
        claim = union;
        asked |= 1 << (access | deny << DENY_SHIFT);
    }

    boolean canNarrowTo(int access, int deny) {
        int wanted = access | deny << DENY_SHIFT;
        return access != 0 && within(wanted).reduce(0, (a, b) -> a | b) == wanted;
    }

    void narrow(Claim.Open to) {
        claim = to;
        asked = within(to.access() | to.deny() << DENY_SHIFT)
                .map(pair -> 1 << pair)
                .sum();
    }

    private IntStream within(int wanted) {
        return IntStream.range(0, 1 << (2 * DENY_SHIFT))
                .filter(pair -> (asked >> pair & 1) != 0 && (pair & ~wanted) == 0);
    }
}
