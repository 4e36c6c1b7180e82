package io.flexcache.smb;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.drill.NtlmClient;
import io.flexcache.smb.drill.Requests;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.keys.Signing;
import io.flexcache.smb.logon.Admission;
import io.flexcache.smb.wire.Fields;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/**
 * Jazzer's target: the real server, at each depth that a stranger reaches, and at the pipe. An input's first byte picks the
 * depth, and the rest is what is sent there. The server must log no fault, and must close once the client has.
 */
public final class FrontFuzzer {
    private static final Logger LOG = Logger.getLogger("io.flexcache");
    private static final List<LogRecord> FAULTS = new CopyOnWriteArrayList<>();
    private static final byte[] BIND = HexFormat.of()
            .parseHex("05000b03100000004800000001000000b810b810000000000100000000000100"
                    + "c84f324b7016d30112785a47bf6ee18803000000045d888aeb1cc9119fe808002b10486002000000");

    private enum Depth {
        FIRST_FRAME,
        NEGOTIATED,
        FIRST_TOKEN,
        LAST_TOKEN,
        PIPE
    }

    /** Only Jazzer's process starts it. */
    private static final class Target {
        static final Served SERVED = new Served(Optional.empty());
    }

    private FrontFuzzer() {}

    /** A well-formed input or two for each depth. */
    static List<byte[]> seeds() {
        byte[] spnego = HexFormat.of()
                .parseHex("604006062b0601050502a0363034a00e300c060a2b06010401823702020aa2220420"
                        + HexFormat.of().formatHex(NtlmClient.NEGOTIATE));
        byte[] listShares =
                HexFormat.of().parseHex("050000031000000024000000020000000000000000000f00000000000100000001000000");
        return List.of(
                seed(
                        0,
                        Requests.negotiate(new UUID(1, 2), Dialect.SMB_3_1_1, Signing.AES_GMAC, Encryption.AES_256_GCM)
                                .array()),
                seed(0, ("\377SMBr" + "\0".repeat(30) + "\2SMB 2.???\0").getBytes(StandardCharsets.ISO_8859_1)),
                seed(1, Requests.sessionSetup(spnego).putLong(24, 1).array()),
                seed(1, Fields.allocate(128).putInt(0, Sealer.PROTOCOL).array()),
                seed(2, spnego),
                seed(2, NtlmClient.NEGOTIATE),
                seed(
                        3,
                        NtlmClient.authenticate(new byte[32], "ann", "secret")
                                .token()
                                .toArray()),
                seed(4, BIND),
                seed(4, listShares));
    }

    private static byte[] seed(int depth, byte[] bytes) {
        return ByteBuffer.allocate(1 + bytes.length)
                .put((byte) depth)
                .put(bytes)
                .array();
    }

    public static void fuzzerInitialize() {
        LOG.setLevel(Level.SEVERE);
        LOG.addHandler(new Handler() {
            @Override
            public void publish(LogRecord record) {
                FAULTS.add(record);
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        });
        Target.SERVED.server.update(Served.policy(new Admission(true, true), true, false));
    }

    public static void fuzzerTestOneInput(byte[] input) {
        if (input.length == 0) {
            return;
        }
        byte[] bytes = Arrays.copyOfRange(input, 1, input.length);
        try (var client = new RawClient(Target.SERVED.server.address())) {
            Depth depth = Depth.values()[Math.floorMod(input[0], Depth.values().length)];
            if (depth != Depth.FIRST_FRAME) {
                client.negotiate();
            }
            switch (depth) {
                case FIRST_FRAME, NEGOTIATED -> client.wire.send(bytes);
                case FIRST_TOKEN -> client.call(Requests.sessionSetup(bytes));
                case LAST_TOKEN -> {
                    client.setUp(NtlmClient.NEGOTIATE, null);
                    client.call(Requests.sessionSetup(bytes));
                }
                case PIPE -> callPipe(client, bytes);
            }
            client.wire.finish();
            for (int frames = 0; !client.isCutOff(); frames++) {
                assertThat(frames).isLessThan(100);
            }
        }
        if (!FAULTS.isEmpty()) {
            throw new AssertionError(
                    "The server logged a fault", FAULTS.getFirst().getThrown());
        }
    }

    private static void callPipe(RawClient client, byte[] fragment) {
        client.logOn("visitor", "");
        client.connect("\\\\server\\IPC$");
        if (fragment.length >= 10) {
            Fields.wrap(fragment).putShort(8, (short) fragment.length);
        }
        client.send(
                Requests.create("srvsvc"),
                Requests.related(Requests.control(0x11_C017, BIND)),
                Requests.related(Requests.write(fragment)),
                Requests.related(Requests.read(4096)));
        assertThat(List.of(client.receive().status(), client.receive().status()))
                .containsOnly(Status.SUCCESS);
    }
}
