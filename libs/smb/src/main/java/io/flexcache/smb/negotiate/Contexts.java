package io.flexcache.smb.negotiate;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Primitives;
import io.flexcache.smb.keys.Signing;
import io.flexcache.smb.wire.Fields;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Dialect 3.1.1's negotiate contexts (MS-SMB2 sections 2.2.3.1 and 3.3.5.4). Of each list, the client's first choice is taken. */
final class Contexts {
    private static final int PREAUTH = 1;
    private static final int ENCRYPTION = 2;
    private static final int SIGNING = 8;
    private static final int SHA_512 = 1;
    private static final int SALT_BYTES = 32;
    private static final int HEADER_BYTES = 8;

    private final Map<Integer, ByteBuffer> offered = new HashMap<>();

    /** Throws a {@link Refusal} for contexts that cannot be answered. */
    Contexts(ByteBuffer message, int offset, int count) {
        int at = offset;
        for (int i = 0; i < count; i++) {
            int type = message.getChar(at);
            ByteBuffer data = Fields.slice(message, at + HEADER_BYTES, message.getChar(at + 2));
            if (type == PREAUTH || type == ENCRYPTION || type == SIGNING) {
                Status.INVALID_PARAMETER.raiseIf(offered.put(type, data) != null || data.getChar(0) == 0);
            }
            at = Fields.alignedTo8(at + HEADER_BYTES + data.limit());
        }
        Status.INVALID_PARAMETER.raiseIf(!offered.containsKey(PREAUTH));
        Status.NO_PREAUTH_INTEGRITY_HASH_OVERLAP.raiseIf(choices(PREAUTH, 4).noneMatch(hash -> hash == SHA_512));
    }

    private Stream<Integer> choices(int type, int first) {
        ByteBuffer data = offered.get(type);
        return data == null
                ? Stream.empty()
                : IntStream.range(0, data.getChar(0)).mapToObj(i -> (int) data.getChar(first + 2 * i));
    }

    @Nullable
    Encryption encryption() {
        return choices(ENCRYPTION, 2)
                .flatMap(code -> Stream.of(Encryption.values()).filter(each -> each.code() == code))
                .findFirst()
                .orElse(null);
    }

    /** A client that may want several connections gets its first choice that allows them, if it has one. */
    Signing signing(boolean mayBind) {
        return choices(SIGNING, 2)
                .flatMap(code -> Stream.of(Signing.values()).filter(each -> each.code() == code))
                .sorted(Comparator.comparing(each -> mayBind && !each.allowsBinding()))
                .findFirst()
                .orElse(Signing.AES_CMAC);
    }

    /** One for each that was offered. */
    List<ByteBuffer> answers(Signing signing) {
        List<ByteBuffer> answers = new ArrayList<>();
        answers.add(context(PREAUTH, 6 + SALT_BYTES)
                .putShort((short) SALT_BYTES)
                .putShort((short) SHA_512)
                .put(Primitives.random(SALT_BYTES))
                .flip());
        if (offered.containsKey(ENCRYPTION)) {
            Encryption chosen = encryption();
            answers.add(context(ENCRYPTION, 4)
                    .putShort((short) (chosen == null ? 0 : chosen.code()))
                    .flip());
        }
        if (offered.containsKey(SIGNING)) {
            answers.add(context(SIGNING, 4).putShort((short) signing.code()).flip());
        }
        return answers;
    }

    /** Up to the count of its choices, which is one. */
    private static ByteBuffer context(int type, int length) {
        return Fields.allocate(HEADER_BYTES + length)
                .putShort((short) type)
                .putShort((short) length)
                .putInt(0)
                .putShort((short) 1);
    }
}
