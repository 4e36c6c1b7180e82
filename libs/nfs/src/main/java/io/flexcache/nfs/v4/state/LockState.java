package io.flexcache.nfs.v4.state;

import io.flexcache.volume.sharing.Claim;
import java.util.List;

/** One owner's locked ranges in one file. */
public final class LockState extends State {
    final StateOwner owner;
    final OpenState open;
    List<Claim> ranges = List.of();

    LockState(StateOwner owner, OpenState open) {
        super(owner.client(), open.file());
        this.owner = owner;
        this.open = open;
    }

    public StateOwner owner() {
        return owner;
    }

    public OpenState open() {
        return open;
    }

    @Override
    public int access() {
        return open.access();
    }
}
