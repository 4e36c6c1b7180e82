package io.flexcache.smb.logon;

import io.flexcache.identity.map.Identities;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.NtHash;
import io.flexcache.identity.map.User;
import io.flexcache.smb.keys.Primitives;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Bytes;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;

/** A logon with a password, by NTLMv2 (MS-NLMP section 3.2.5). */
final class Ntlm implements Mechanism {
    private static final int KEY_BYTES = 16;

    /** Stands in for a missing password, so that a refusal takes as long whether or not the user exists. */
    private static final NtHash NOBODYS = NtHash.parse(HexFormat.of().formatHex(Primitives.random(KEY_BYTES)));

    private final Identities identities;
    private final FailedLogons failures;
    private final InetAddress client;
    private final boolean takesGuests;
    private final byte[] nonce = Primitives.random(8);
    private byte[] negotiate = {};
    private byte[] challenge = {};
    private byte[] secret = new byte[KEY_BYTES];
    private int flags;

    Ntlm(Identities identities, FailedLogons failures, InetAddress client, boolean takesGuests) {
        this.identities = identities;
        this.failures = failures;
        this.client = client;
        this.takesGuests = takesGuests;
    }

    @Override
    public Step accept(byte[] token) {
        if (challenge.length > 0) {
            return authenticate(token);
        }
        flags = NtlmMessages.agreedFlags(token);
        negotiate = token;
        challenge = NtlmMessages.challenge(flags, nonce, Logons.SERVER_NAME, Instant.now());
        return new Step.More(Bytes.of(challenge));
    }

    private Step authenticate(byte[] token) {
        var message = NtlmMessages.Authenticate.parse(token);
        flags &= message.flags();
        if (message.user().isEmpty() && message.response().length() == 0) {
            exchangeKey(new byte[KEY_BYTES], message);
            return done(new Account.Anonymous());
        }
        if (!message.isVersion2()) {
            return new Step.Denied(Denial.NTLM_V1, message.user());
        }
        boolean hasMic = message.hasMic();
        Optional<User> user = user(message.user());
        if (user.isEmpty() && takesGuests) {
            return done(new Account.Guest());
        }
        String name = plain(message.user()).toLowerCase(Locale.ROOT);
        if (!failures.allows(client, name)) {
            return new Step.Denied(Denial.THROTTLED, message.user());
        }
        Optional<NtHash> password = user.map(User::password);
        Optional<byte[]> baseKey = baseKey(password.orElse(NOBODYS), message);
        if (baseKey.isEmpty()) {
            failures.failed(client, name);
            Denial lack = user.isEmpty() ? Denial.UNKNOWN_USER : Denial.NO_PASSWORD;
            return new Step.Denied(password.isEmpty() ? lack : Denial.WRONG_PASSWORD, message.user());
        }
        exchangeKey(baseKey.get(), message);
        if (hasMic && !isMicRight(token)) {
            return new Step.Denied(Denial.ALTERED, message.user());
        }
        failures.succeeded(client, name);
        return done(new Account.Password(user.orElseThrow().name()));
    }

    /** Windows users type their names in any case. Whatever domain they name, the map is the only one. */
    private Optional<User> user(String typed) {
        IdentityMap map = identities.current();
        return map.user(plain(typed)).or(() -> map.user(plain(typed).toLowerCase(Locale.ROOT)));
    }

    private static String plain(String typed) {
        int at = typed.indexOf('@');
        return at < 0 ? typed : typed.substring(0, at);
    }

    /** Section 3.2.5.1.2: the client may have hashed without its domain. */
    private Optional<byte[]> baseKey(NtHash password, NtlmMessages.Authenticate message) {
        byte[] response = message.response().toArray();
        return NtlmKeys.baseKey(password, message.user(), message.domain(), nonce, response)
                .or(() -> NtlmKeys.baseKey(password, message.user(), "", nonce, response));
    }

    private void exchangeKey(byte[] baseKey, NtlmMessages.Authenticate message) {
        boolean isExchanged = (flags & NtlmMessages.KEY_EXCHANGE) != 0
                && message.encryptedKey().length() == KEY_BYTES;
        secret = isExchanged ? Primitives.rc4(baseKey, message.encryptedKey().toArray()) : baseKey;
    }

    private boolean isMicRight(byte[] token) {
        byte[] claimed = Fields.bytes(Fields.wrap(token), NtlmMessages.MIC, KEY_BYTES);
        byte[] blanked = token.clone();
        Arrays.fill(blanked, NtlmMessages.MIC, NtlmMessages.MIC + KEY_BYTES, (byte) 0);
        return MessageDigest.isEqual(claimed, NtlmKeys.hmac(secret, negotiate, challenge, blanked));
    }

    private Step done(Account account) {
        return new Step.Done(Bytes.EMPTY, account, Bytes.of(secret));
    }

    @Override
    public byte[] sign(byte[] message) {
        return NtlmKeys.signature(secret, flags, "server-to-client", message);
    }

    @Override
    public boolean verifies(byte[] message, byte[] signature) {
        return MessageDigest.isEqual(signature, NtlmKeys.signature(secret, flags, "client-to-server", message));
    }
}
