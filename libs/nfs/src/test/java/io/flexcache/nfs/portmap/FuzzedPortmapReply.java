package io.flexcache.nfs.portmap;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.rpc.XdrException;
import io.flexcache.nfs.rpc.XdrReader;

/** The fuzzer's way into the reading of a client's portmapper's reply, without the call to the port that it names. */
public final class FuzzedPortmapReply {
    private FuzzedPortmapReply() {}

    public static void read(byte[] reply, boolean universal) {
        try {
            assertThat(Callbacks.portIn(XdrReader.of(reply), universal)).isBetween(1, 65_535);
        } catch (XdrException _) {
            // It is the only way in which a reply may be refused.
        }
    }
}
