package io.flexcache.nfs.nlm;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.volume.Bytes;
import java.net.InetAddress;

/**
 * A client, as far as it can be told from others: the address that its calls come from, and the name that it gives. Several
 * can share an address behind NAT, and several can be called "localhost". The name is never looked up.
 */
record Machine(InetAddress address, Bytes name) {
    static final int MAX_NAME_BYTES = 255;

    static Machine decode(InetAddress address, XdrReader in) {
        return new Machine(address, in.bytes(MAX_NAME_BYTES));
    }

    @Override
    public String toString() {
        return "\"" + name + "\" at " + address.getHostAddress();
    }
}
