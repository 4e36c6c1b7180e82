package io.flexcache.nfs.rpc;

import io.flexcache.identity.map.Principal;
import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;

/** Who an RPC comes from: as it says by AUTH_SYS or AUTH_NONE, or as Kerberos has proved. */
public sealed interface Credential {
    int AUTH_NONE = 0;
    int AUTH_SYS = 1;
    int RPCSEC_GSS = 6;
    int AUTH_TLS = 7;
    int MAX_BYTES = 400;

    /** AUTH_NONE goes wherever AUTH_SYS does. */
    default Flavor flavor() {
        return Flavor.SYS;
    }

    /** The same for all calls of one user or principal, and for no others. */
    long who();

    record None() implements Credential {
        @Override
        public long who() {
            return -1;
        }
    }

    record Kerberos(Principal principal, Flavor flavor, long who) implements Credential {
        /** Its number is a hash that no uid has. */
        public static Kerberos of(Principal principal) {
            try {
                byte[] hash = MessageDigest.getInstance("SHA-256")
                        .digest(principal.toString().getBytes(StandardCharsets.UTF_8));
                return new Kerberos(
                        principal, Flavor.KRB5, ByteBuffer.wrap(hash).getLong() >>> 2 | 1L << 62);
            } catch (NoSuchAlgorithmException impossible) {
                throw new IllegalStateException("Every JDK has SHA-256", impossible);
            }
        }

        public Kerberos under(Flavor other) {
            return new Kerberos(principal, other, who);
        }
    }

    record Sys(Bytes machine, int uid, int gid, List<Integer> groups) implements Credential {
        private static final int MAX_MACHINE_BYTES = 255;
        private static final int MAX_GROUPS = 16;

        @Override
        public long who() {
            return Integer.toUnsignedLong(uid);
        }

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
            case Kerberos _ -> throw new IllegalStateException("A node makes no calls under Kerberos");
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
