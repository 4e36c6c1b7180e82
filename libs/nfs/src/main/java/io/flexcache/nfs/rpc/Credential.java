package io.flexcache.nfs.rpc;

import io.flexcache.volume.Bytes;
import java.util.List;

/** Who an RPC says it comes from: AUTH_SYS, or else AUTH_NONE. */
public sealed interface Credential {
    int AUTH_NONE = 0;
    int AUTH_SYS = 1;
    int MAX_BYTES = 400;

    record None() implements Credential {}

    record Sys(Bytes machine, int uid, int gid, List<Integer> groups) implements Credential {
        private static final int MAX_MACHINE_BYTES = 255;
        private static final int MAX_GROUPS = 16;

        public static Sys decode(XdrReader in) {
            in.int32(); // a stamp that means nothing
            return new Sys(in.bytes(MAX_MACHINE_BYTES), in.int32(), in.int32(), in.list(MAX_GROUPS, in::int32));
        }
    }

    static Credential of(int uid, int gid) {
        return new Sys(Bytes.of("flexcache"), uid, gid, List.of());
    }

    default void encode(XdrWriter out) {
        switch (this) {
            case None _ -> out.int32(AUTH_NONE).int32(0);
            case Sys sys ->
                out.int32(AUTH_SYS).nested(() -> {
                    out.int32(0)
                            .bytes(sys.machine())
                            .int32(sys.uid())
                            .int32(sys.gid())
                            .int32(sys.groups().size());
                    sys.groups().forEach(out::int32);
                });
        }
    }
}
