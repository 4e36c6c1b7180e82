package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.status.Status;
import io.flexcache.volume.InodeId;

/** One client's open, locks or delegation on one file. */
public abstract sealed class State permits OpenState, LockState, Delegation {
    private final Client client;
    private final InodeId file;
    private final int serial;
    private int sequence;

    State(Client client, InodeId file) {
        this.client = client;
        this.file = file;
        this.serial = client.nextSerial();
    }

    public final Client holder() {
        return client;
    }

    public final InodeId file() {
        return file;
    }

    public final StateId id() {
        return new StateId(sequence, client.id(), serial);
    }

    /** Marks a change. Zero is skipped, since it means "whichever is current". */
    public final StateId advance() {
        sequence = sequence == -1 ? 1 : sequence + 1;
        return id();
    }

    /** Fails unless the id names this state as it is now (RFC 8881 section 8.2.4). */
    public final void requireCurrent(StateId given) {
        if (given.sequence() != 0 || !client.usesSessions()) {
            Status.BAD_STATEID.raiseIf(given.sequence() - sequence > 0);
            Status.OLD_STATEID.raiseIf(given.sequence() != sequence);
        }
    }

    /** What I/O under this state may do, as in {@link Claim.Open}. */
    public abstract int access();
}
