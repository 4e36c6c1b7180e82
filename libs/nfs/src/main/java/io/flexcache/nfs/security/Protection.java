package io.flexcache.nfs.security;

import io.flexcache.identity.kerberos.Context;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Envelope;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.XdrException;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.Optional;

/** One call's protection by a context, both ways (RFC 2203 sections 5.3.2 and 5.3.3). */
final class Protection implements Envelope {
    private final Context keys;
    private final Flavor flavor;
    private final int sequence;
    private final byte[] verifier;

    /** It signs the verifier at once, so that the loop need not. */
    Protection(Context keys, Flavor flavor, int sequence) {
        this.keys = keys;
        this.flavor = flavor;
        this.sequence = sequence;
        verifier = keys.sign(ByteBuffer.allocate(Integer.BYTES).putInt(sequence).array());
    }

    /** Says whether the arguments are as they were sent. If so, the record is left at them, in plain text, and ends with them. */
    boolean openArguments(ByteBuf record) {
        if (flavor == Flavor.KRB5) {
            return true;
        }
        var in = new XdrReader(record);
        int start = record.readerIndex() + Integer.BYTES;
        try {
            byte[] body = in.opaque(in.remaining());
            Optional<byte[]> plain = flavor == Flavor.KRB5I
                    ? Optional.of(body).filter(signed -> keys.verifies(signed, in.opaque(Credential.MAX_BYTES)))
                    : keys.unseal(body);
            if (plain.isEmpty()) {
                return false;
            }
            if (flavor == Flavor.KRB5P) {
                record.setBytes(start, plain.get());
            }
            record.setIndex(start, start + plain.get().length);
            return in.int32() == sequence;
        } catch (XdrException _) {
            return false;
        }
    }

    @Override
    public void writeVerifier(XdrWriter out) {
        out.int32(Credential.RPCSEC_GSS).opaque(verifier);
    }

    @Override
    public void open(XdrWriter out) {
        if (flavor != Flavor.KRB5) {
            out.int32(0).int32(sequence);
        }
    }

    @Override
    public void close(XdrWriter out, int openedAt) {
        if (flavor == Flavor.KRB5) {
            return;
        }
        byte[] body = out.copyFrom(openedAt + Integer.BYTES);
        if (flavor == Flavor.KRB5I) {
            out.setInt32(openedAt, body.length);
            out.opaque(keys.sign(body));
        } else {
            out.rewind(openedAt).opaque(keys.seal(body));
        }
    }
}
