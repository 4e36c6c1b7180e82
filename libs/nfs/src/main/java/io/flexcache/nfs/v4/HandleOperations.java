package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The operations that move the current file, and those that ask which security a name needs. */
final class HandleOperations {
    private static final int MAX_HANDLE_BYTES = 128;

    /** The object identifier 1.2.840.113554.1.2.2. */
    private static final Bytes KERBEROS_MECHANISM = Bytes.of(HexFormat.of().parseHex("2a864886f712010202"));

    private HandleOperations() {}

    static CompletableFuture<?> put(Compound compound) {
        compound.moveTo(compound.volume.handles().decode(compound.in, MAX_HANDLE_BYTES));
        return Futures.DONE;
    }

    static CompletableFuture<?> putRoot(Compound compound) {
        compound.moveTo(compound.namespace.root());
        return Futures.DONE;
    }

    static CompletableFuture<?> get(Compound compound) {
        compound.volume.handles().encode(compound.out, compound.current());
        return Futures.DONE;
    }

    static CompletableFuture<?> save(Compound compound) {
        compound.save();
        return Futures.DONE;
    }

    static CompletableFuture<?> restore(Compound compound) {
        compound.restore();
        return Futures.DONE;
    }

    static CompletableFuture<?> lookup(Compound compound) {
        return find(compound).thenAccept(compound::moveTo);
    }

    static CompletableFuture<?> lookupParent(Compound compound) {
        return compound.namespace.parent(compound.caller(), compound.current()).thenAccept(compound::moveTo);
    }

    static CompletableFuture<?> security(Compound compound) {
        if (isOutOfBounds(compound)) {
            compound.in.bytes();
            writeFlavors(compound);
            return Futures.DONE;
        }
        return find(compound).thenRun(() -> writeFlavors(compound));
    }

    static CompletableFuture<?> securityWithoutName(Compound compound) {
        boolean ofParent = compound.in.bool();
        if (isOutOfBounds(compound)) {
            writeFlavors(compound);
            return Futures.DONE;
        }
        return (ofParent ? compound.namespace.parent(compound.caller(), compound.current()) : compound.attributes())
                .thenRun(() -> writeFlavors(compound));
    }

    /** The whole volume takes the same flavours, so a call that may not use it learns them, and nothing of its names. */
    private static boolean isOutOfBounds(Compound compound) {
        return compound.isTooWeak() && !Namespace.isPseudo(compound.current());
    }

    private static CompletableFuture<Attributes> find(Compound compound) {
        Bytes name = compound.in.bytes();
        return compound.namespace.lookup(compound.caller(), compound.current(), name);
    }

    private static void writeFlavors(Compound compound) {
        List<Flavor> flavors = compound.volume.export().security().flavors();
        compound.out.int32(flavors.size());
        for (Flavor flavor : flavors) {
            if (flavor == Flavor.SYS) {
                compound.out.int32(Credential.AUTH_SYS);
            } else {
                compound.out
                        .int32(Credential.RPCSEC_GSS)
                        .bytes(KERBEROS_MECHANISM)
                        .int32(0)
                        .int32(flavor.service());
            }
        }
        if (compound.minorVersion > 0) {
            compound.moveTo((InodeId) null); // RFC 8881 section 2.6.3.1.1.8
        }
    }
}
