package io.flexcache.smb.file.lease;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import java.util.UUID;

/** Serves OPLOCK_BREAK, a client's answer to a break (MS-SMB2 section 3.3.5.22). Only the server's loop may call it. */
public final class Acknowledgments {
    private static final int LEASE_BYTES = 36;

    private final Opens opens;
    private final Leases leases;

    public Acknowledgments(Opens opens, Leases leases) {
        this.opens = opens;
        this.leases = leases;
    }

    public Reply serve(Request request) {
        return In.uint16(request.message(), 64) == LEASE_BYTES ? ofLease(request) : ofOplock(request);
    }

    private Reply ofLease(Request request) {
        UUID key = In.guid(request.message(), 72);
        int state = request.message().getInt(88);
        Lease lease = leases.keyed(new LeaseKey(request.tree().clientGuid(), key))
                .orElseThrow(() -> new Refusal(Status.OBJECT_NAME_NOT_FOUND));
        Status.UNSUCCESSFUL.raiseIf(lease.breaking == null);
        Status.REQUEST_NOT_ACCEPTED.raiseIf((state & ~requireNonNull(lease.breaking).offered) != 0);
        leases.breaks.acknowledged(lease, Caching.valid(state));
        return new Out()
                .int16(LEASE_BYTES)
                .zeros(6)
                .guid(key)
                .int32(state)
                .int64(0)
                .toReply();
    }

    private Reply ofOplock(Request request) {
        Open open = opens.named(request, 72);
        int level = In.uint8(request.message(), 66);
        Status.INVALID_PARAMETER.raiseIf(level == Caching.LEASE_LEVEL);
        Lease oplock = leases.of(open)
                .filter(held -> held.isOplock() && held.breaking != null)
                .orElseThrow(() -> new Refusal(Status.INVALID_OPLOCK_PROTOCOL));
        int state = Caching.ofLevel(level);
        boolean tooMuch = (state & ~requireNonNull(oplock.breaking).offered) != 0;
        leases.breaks.acknowledged(oplock, tooMuch ? Caching.NONE : state);
        Status.INVALID_OPLOCK_PROTOCOL.raiseIf(tooMuch);
        return Reply.of(Lease.oplockBreak(open, state));
    }
}
