package io.flexcache.nfs.nlm;

import io.flexcache.nfs.rpc.XdrException;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.volume.Bytes;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.UUID;

/**
 * One boot of a machine, as a node knows it. Its encoding is the client's name in the node's claims and durable records, so
 * a restart learns from those whom to tell.
 *
 * @param node one machine is a different client at each node, since its locks at two of them must conflict
 * @param state the number that the machine's status monitor changes at each boot, or {@link #UNKNOWN_STATE}
 */
record HostRecord(UUID node, Machine machine, int state) {
    /** Linux sends it with reclaims, and clients without a status monitor always. */
    static final int UNKNOWN_STATE = 0;

    /** "NLM1". A version 4 client's name may begin so too, but is too short to decode. */
    private static final int MARK = 0x4e4c4d31;

    private static final int MAX_ADDRESS_BYTES = 16;

    Bytes encode() {
        return Bytes.of(XdrWriter.encode(out -> {
            out.int32(MARK).int64(node.getMostSignificantBits()).int64(node.getLeastSignificantBits());
            out.opaque(machine.address().getAddress()).bytes(machine.name()).int32(state);
        }));
    }

    /** Gives nothing for another protocol's client. */
    static Optional<HostRecord> decode(Bytes client) {
        XdrReader in = XdrReader.of(client.toArray());
        try {
            if (in.int32() != MARK) {
                return Optional.empty();
            }
            var node = new UUID(in.int64(), in.int64());
            Machine machine = Machine.decode(InetAddress.getByAddress(in.opaque(MAX_ADDRESS_BYTES)), in);
            return Optional.of(new HostRecord(node, machine, in.int32()));
        } catch (XdrException | UnknownHostException other) {
            return Optional.empty();
        }
    }
}
