package io.flexcache.identity.kerberos;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.identity.map.Mutations;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeytabTest {
    private static final int AES_256 = 18;
    private static final int RC4 = 23;

    /** A hole, and then one key of version 300. */
    private static byte[] keytab(String service, int type) {
        ByteBuffer entry = ByteBuffer.allocate(200).putShort((short) 2);
        for (String text : List.of("A.TEST", service, "host")) {
            entry.putShort((short) text.length()).put(text.getBytes(StandardCharsets.UTF_8));
        }
        entry.putLong(1)
                .put((byte) 44)
                .putShort((short) type)
                .putShort((short) 32)
                .put(new byte[32])
                .putInt(300)
                .flip();
        return ByteBuffer.allocate(14 + entry.remaining())
                .putShort((short) 0x0502)
                .putInt(-4)
                .putInt(0)
                .putInt(entry.remaining())
                .put(entry)
                .array();
    }

    @Test
    void eachThingThatIsWrongWithAKeytabIsNamedAndTheKeysBeforeStay(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("keytab"), "[libdefaults]");
        var acceptor = new Acceptor(file);
        assertThat(acceptor.health().message()).contains("it is not a keytab", "No ticket is accepted");

        Map<String, Bytes> contents = new LinkedHashMap<>();
        contents.put("has keys of nfs/host@A.TEST (version 300).", Bytes.of(keytab("nfs", AES_256)));
        contents.put("it has 0 AES keys", Bytes.of(keytab("nfs", RC4)));
        contents.put(
                "cut short or damaged. The keys that it had before stay",
                Bytes.of(Arrays.copyOf(keytab("nfs", AES_256), 40)));
        contents.put("but NFS clients ask for nfs/HOST@REALM", Bytes.of(keytab("host", AES_256)));
        for (var each : contents.entrySet()) {
            Files.write(file, each.getValue().toArray());
            acceptor.checkKeytab();
            assertThat(acceptor.health().message()).contains(each.getKey());
            assertThat(acceptor.health().ready()).isEqualTo(each.getKey().startsWith("has keys"));
        }
    }

    @Test
    void noFileMakesTheReaderFailOtherwiseThanWithAMessage() {
        Mutations.refusedOrRead(keytab("nfs", AES_256), Keytab::keys);
    }
}
