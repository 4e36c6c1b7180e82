package io.flexcache.nfs.v4.state;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.ClientDelegation;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A delegation to a client. Offered, then held; a recall ends in its return, or after a lease in its being revoked. */
public final class Delegation extends State implements ClientDelegation {
    enum Stage {
        OFFERED,
        HELD,
        RECALLED,
        REVOKED,
        GONE
    }

    Stage stage = Stage.OFFERED;
    /** The file's change counter as the holder first saw it. */
    long grantedChange;
    /** The last counter made up for changes that the holder has not yet sent. */
    long reportedChange;

    /** The time left to return it, once it is recalled. */
    @Nullable
    Countdown deadline;

    private final boolean write;
    private final Consumer<Delegation> onRecall;

    Delegation(Client client, InodeId file, boolean write, Consumer<Delegation> onRecall) {
        super(client, file);
        this.write = write;
        this.onRecall = onRecall;
        advance();
    }

    @Override
    public Bytes client() {
        return holder().name();
    }

    @Override
    public boolean isWrite() {
        return write;
    }

    @Override
    public void recall() {
        onRecall.accept(this);
    }

    public boolean isRecalled() {
        return stage == Stage.RECALLED;
    }

    public boolean isRevoked() {
        return stage == Stage.REVOKED;
    }

    @Override
    public int access() {
        return write ? Claim.Open.READ | Claim.Open.WRITE : Claim.Open.READ;
    }
}
