package io.flexcache.nfs.rpc;

import java.util.List;

/** The other end's RPC layer turned a call down. */
public final class RpcRefusal extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final List<String> ACCEPTED =
            List.of("SUCCESS", "PROG_UNAVAIL", "PROG_MISMATCH", "PROC_UNAVAIL", "GARBAGE_ARGS", "SYSTEM_ERR");
    private static final List<String> DENIED = List.of("RPC_MISMATCH", "AUTH_ERROR");

    RpcRefusal(boolean accepted, int status) {
        super("The call was refused with " + name(accepted ? ACCEPTED : DENIED, status));
    }

    private static String name(List<String> names, int status) {
        return status >= 0 && status < names.size() ? names.get(status) : "status " + status;
    }
}
