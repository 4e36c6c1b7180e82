package io.flexcache.smb.logon;

import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One logon's tokens: SPNEGO's, or NTLM's without it, as Linux sends them. One thread at a time may call it. */
final class Dialogue {
    private final Function<String, Optional<Mechanism>> mechanisms;
    private @Nullable Function<byte[], Step> next;

    Dialogue(Function<String, Optional<Mechanism>> mechanisms) {
        this.mechanisms = mechanisms;
    }

    Step accept(byte[] token) {
        if (next == null) {
            next = NtlmMessages.isOne(token) ? bareNtlm() : new Spnego(mechanisms)::accept;
        }
        try {
            return next.apply(token);
        } catch (IndexOutOfBoundsException | IllegalArgumentException _) {
            return new Step.Denied(Denial.MALFORMED, "");
        }
    }

    private Function<byte[], Step> bareNtlm() {
        Optional<Mechanism> ntlm = mechanisms.apply(SpnegoTokens.NTLM);
        return ntlm.isPresent() ? ntlm.get()::accept : _ -> new Step.Denied(Denial.NO_MECHANISM, "");
    }
}
