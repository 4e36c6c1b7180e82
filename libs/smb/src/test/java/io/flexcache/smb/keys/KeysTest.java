package io.flexcache.smb.keys;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.macs.CMac;
import org.bouncycastle.crypto.modes.CCMBlockCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The keys and modes against published values, and against Bouncy Castle at the lengths where chunks end. */
class KeysTest {
    private static final HexFormat HEX = HexFormat.of();

    private final Random random = new Random(1);

    private byte[] bytes(int length) {
        var bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    /** RFC 4493 section 4. */
    @ParameterizedTest
    @CsvSource({
        "'', bb1d6929e95937287fa37d129b756746",
        "6bc1bee22e409f96e93d7e117393172a, 070a16b46b4d4144f79bdd9dd04a287c"
    })
    void cmacGivesThePublishedValues(String message, String mac) {
        var cmac = new Cmac(HEX.parseHex("2b7e151628aed2a6abf7158809cf4f3c"));
        assertThat(cmac.of(List.of(ByteBuffer.wrap(HEX.parseHex(message))), new byte[0]))
                .isEqualTo(HEX.parseHex(mac));
    }

    /** Microsoft's worked examples for dialects 3.0 and 3.1.1. */
    @Test
    void keysAreDerivedAsPublished() {
        var older = new Derivation(
                Dialect.SMB_3_0, Bytes.of(HEX.parseHex("7CD451825D0450D235424E44BA6E78CC")), Transcript.EMPTY);
        assertThat(older.signingKey()).asHexString().isEqualTo("0B7E9C5CAC36C0F6EA9AB275298CEDCE");
        assertThat(older.keyToServer(Encryption.AES_128_CCM))
                .asHexString()
                .isEqualTo("FAD27796665B313EBB578F388632B4F7");
        assertThat(older.keyToClient(Encryption.AES_128_CCM))
                .asHexString()
                .isEqualTo("B0F0427F7CEB416D1D9DCC0CD4F99447");

        var said =
                new Transcript(Bytes.of(HEX.parseHex("0DD13628CC3ED218EF9DF9772D436D0887AB9814BFAE63A80AA845F36909DB79"
                        + "28622DDDAD522D9751640A459762C5A9D6BB084CBB3CE6BDADEF5D5BCE3C6C01")));
        var newer = new Derivation(Dialect.SMB_3_1_1, Bytes.of(HEX.parseHex("270E1BA896585EEB7AF3472D3B4C75A7")), said);
        assertThat(newer.signingKey()).asHexString().isEqualTo("73FE7A9A77BEF0BDE49C650D8CCB5F76");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 15, 16, 17, 975, 976, 977, 1023, 1024, 1025, 2048, 70_001})
    void cmacAndCcmAgreeWithBouncyCastle(int length) throws InvalidCipherTextException {
        byte[] key = bytes(32);
        byte[] text = bytes(length);
        var theirMac = new CMac(AESEngine.newInstance());
        theirMac.init(new KeyParameter(key));
        theirMac.update(text, 0, length);
        var mac = new byte[16];
        theirMac.doFinal(mac, 0);
        var cmac = new Cmac(key);
        for (int cut : new int[] {0, length / 3}) {
            assertThat(cmac.of(List.of(ByteBuffer.wrap(text, 0, cut), ByteBuffer.wrap(text, cut, length - cut)), key))
                    .isEqualTo(mac);
        }

        byte[] nonce = bytes(11);
        byte[] associated = bytes(32);
        var theirCipher = CCMBlockCipher.newInstance(AESEngine.newInstance());
        theirCipher.init(true, new AEADParameters(new KeyParameter(key), 128, nonce, associated));
        var sealed = new byte[length + 16];
        theirCipher.doFinal(sealed, theirCipher.processBytes(text, 0, length, sealed, 0));
        byte[] ours = Arrays.copyOf(text, length + 16);
        new Ccm(key).encrypt(nonce, associated, ByteBuffer.wrap(ours));
        assertThat(ours).isEqualTo(sealed);
    }

    @ParameterizedTest
    @EnumSource
    void aFrameWithAnyByteChangedDoesNotOpen(Encryption cipher) {
        byte[] key = bytes(cipher.keyBytes());
        var sealer = new Sealer(7, cipher, key, key);
        byte[] frame = bytes(Sealer.HEADER_BYTES + 70 + Sealer.SPARE_BYTES);
        sealer.seal(Fields.wrap(frame));
        assertThat(sealer.open(Fields.wrap(frame.clone()))).isTrue();
        for (int at = Integer.BYTES; at < frame.length - Sealer.SPARE_BYTES; at++) {
            byte[] changed = frame.clone();
            changed[at] ^= 1;
            assertThat(sealer.open(Fields.wrap(changed))).as("byte %d", at).isFalse();
        }
    }

    @Test
    void gmacChecksTwoMessagesOfOneId() {
        var signer = new Signer(Signing.AES_GMAC, bytes(16));
        List<ByteBuffer> cancel = List.of(ByteBuffer.wrap(bytes(68)));
        assertThat(signer.sign(cancel, 0, false, true))
                .isEqualTo(signer.sign(cancel, 0, false, true))
                .isNotEqualTo(signer.sign(cancel, 0, false, false));
    }
}
