package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;

/** A client's name for some state. It holds the client's id, so one from before a restart or an expiry is known as such. */
public record StateId(int sequence, long clientId, int serial) {
    public static final StateId ANONYMOUS = new StateId(0, 0, 0);
    public static final StateId READ_BYPASS = new StateId(-1, -1, -1);
    public static final StateId CURRENT = new StateId(1, 0, 0);
    public static final StateId INVALID = new StateId(-1, 0, 0);

    public static StateId decode(XdrReader in) {
        return new StateId(in.int32(), in.int64(), in.int32());
    }

    public XdrWriter encode(XdrWriter out) {
        return out.int32(sequence).int64(clientId).int32(serial);
    }

    public boolean isSpecial() {
        return (clientId == 0 && serial == 0) || (clientId == -1 && serial == -1);
    }
}
