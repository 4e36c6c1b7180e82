package io.flexcache.nfs.nlm;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.net.InetAddress;

/**
 * A range of a file and who wants it, in the client's own words ({@code nlm4_lock}).
 *
 * @param tag what the client calls the owner; clients agree only that the process number tells owners apart
 * @param length zero reaches to the end
 */
record LockName(Machine machine, Bytes handle, Bytes tag, int process, long offset, long length) {
    static final int MAX_HANDLE_BYTES = 64;
    static final int MAX_TAG_BYTES = 1024;

    private static final long LAST_BYTE = -1;

    static LockName decode(InetAddress peer, XdrReader in) {
        return new LockName(
                Machine.decode(peer, in),
                in.bytes(MAX_HANDLE_BYTES),
                in.bytes(MAX_TAG_BYTES),
                in.int32(),
                in.int64(),
                in.int64());
    }

    void encode(XdrWriter out) {
        out.bytes(machine.name()).bytes(handle).bytes(tag).int32(process);
        out.int64(offset).int64(length);
    }

    Claim.Lock claimOf(Bytes client, boolean exclusive) {
        long last = length == 0 ? LAST_BYTE : offset + length - 1;
        Status.FBIG.raiseIf(Long.compareUnsigned(last, offset) < 0);
        var owner = new Owner(client, Bytes.of(XdrWriter.encode(out -> out.int32(process))));
        return new Claim.Lock(owner, offset, last, exclusive);
    }

    /** Describes a lock that is in the way ({@code nlm4_holder}). One of version 4 has no process number. */
    static void encodeHolder(XdrWriter out, Claim.Lock held) {
        byte[] owner = held.owner().name().toArray();
        boolean numbered = owner.length == Integer.BYTES
                && HostRecord.decode(held.owner().client()).isPresent();
        out.bool(held.exclusive()).int32(numbered ? XdrReader.of(owner).int32() : 0);
        out.bytes(Bytes.EMPTY).int64(held.first());
        out.int64(held.last() == LAST_BYTE ? 0 : held.last() - held.first() + 1);
    }
}
