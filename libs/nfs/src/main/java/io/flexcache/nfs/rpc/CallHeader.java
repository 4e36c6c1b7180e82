package io.flexcache.nfs.rpc;

import io.netty.buffer.ByteBuf;

/**
 * What comes before a call's arguments.
 *
 * @param credential its bytes; like the verifier's, they are valid only while the record is
 * @param credentialEnd the place in the record where the credential ends
 */
public record CallHeader(
        int rpcVersion,
        int program,
        int version,
        int procedure,
        int flavor,
        XdrReader credential,
        int credentialEnd,
        int verifierFlavor,
        XdrReader verifier) {
    /** Reads on from the message's type, and leaves the record at the arguments. */
    static CallHeader decode(ByteBuf record) {
        var in = new XdrReader(record);
        return new CallHeader(
                in.int32(),
                in.int32(),
                in.int32(),
                in.int32(),
                in.int32(),
                in.nested(Credential.MAX_BYTES),
                record.readerIndex(),
                in.int32(),
                in.nested(Credential.MAX_BYTES));
    }
}
