package io.flexcache.nfs.export;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.math.BigInteger;
import java.net.InetAddress;
import java.util.Objects;

/** A range of client addresses. */
public record ClientNetwork(InetAddress address, int prefixBits) {
    /** Reads "10.0.0.0/8", "fd00::/8" or a single address. Host names are refused. */
    public static ClientNetwork parse(String text) {
        String[] parts = text.strip().split("/", 2);
        try {
            InetAddress address = InetAddress.ofLiteral(parts[0]);
            int addressBits = address.getAddress().length * Byte.SIZE;
            int prefixBits = parts.length == 1 ? addressBits : Integer.parseInt(parts[1]);
            return new ClientNetwork(address, Objects.checkIndex(prefixBits, addressBits + 1));
        } catch (IllegalArgumentException | IndexOutOfBoundsException malformed) {
            throw new UserError(
                    "\"" + Bytes.of(text) + "\" is not a network. Write it like 10.0.0.0/8 or fd00::/8.", malformed);
        }
    }

    public boolean contains(InetAddress client) {
        byte[] ours = address.getAddress();
        byte[] theirs = client.getAddress();
        return ours.length == theirs.length
                && new BigInteger(1, ours).xor(new BigInteger(1, theirs)).bitLength()
                        <= ours.length * Byte.SIZE - prefixBits;
    }
}
