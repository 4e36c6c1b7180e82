package io.flexcache.smb.logon;

import io.flexcache.volume.Bytes;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Agrees on a mechanism and carries its tokens (RFC 4178). One thread at a time may call it. */
final class Spnego {
    private final Function<String, Optional<Mechanism>> mechanisms;
    private @Nullable Mechanism chosen;
    private byte[] list = {};

    /** Section 5: unless the client's first choice was taken, it must sign its list, which may have been cut on the way. */
    private boolean needsMic;

    /** The mechanism's result, while the client's signature is awaited. */
    private Step.@Nullable Done unconfirmed;

    /** The function starts the mechanism with that OID, if the server has it. */
    Spnego(Function<String, Optional<Mechanism>> mechanisms) {
        this.mechanisms = mechanisms;
    }

    Step accept(byte[] bytes) {
        SpnegoTokens.Incoming incoming = SpnegoTokens.parse(bytes);
        if (chosen == null) {
            return choose(incoming);
        }
        if (unconfirmed != null) {
            return chosen.verifies(list, incoming.mic().toArray())
                    ? completed(unconfirmed, "", Bytes.EMPTY, Bytes.EMPTY)
                    : new Step.Denied(Denial.ALTERED, "");
        }
        return pass(chosen, incoming, "");
    }

    private Step choose(SpnegoTokens.Incoming first) {
        list = first.list().toArray();
        for (String name : first.mechanisms()) {
            chosen = mechanisms.apply(name).orElse(null);
            if (chosen != null) {
                int state = needsMic ? SpnegoTokens.REQUEST_MIC : SpnegoTokens.INCOMPLETE;
                return needsMic || first.token().length() == 0
                        ? new Step.More(SpnegoTokens.answer(state, name, Bytes.EMPTY, Bytes.EMPTY))
                        : pass(chosen, first, name);
            }
            needsMic = true;
        }
        return new Step.Denied(Denial.NO_MECHANISM, "");
    }

    /** Only the first answer names the mechanism. */
    private Step pass(Mechanism mechanism, SpnegoTokens.Incoming incoming, String name) {
        return switch (mechanism.accept(incoming.token().toArray())) {
            case Step.More more ->
                new Step.More(SpnegoTokens.answer(SpnegoTokens.INCOMPLETE, name, more.token(), Bytes.EMPTY));
            case Step.Done done -> confirm(mechanism, done, incoming.mic(), name);
            case Step.Denied denied -> denied;
        };
    }

    private Step confirm(Mechanism mechanism, Step.Done done, Bytes mic, String name) {
        if (!done.account().hasSecret() || (mic.length() == 0 && !needsMic)) {
            return completed(done, name, done.token(), Bytes.EMPTY);
        }
        if (mic.length() == 0) {
            unconfirmed = done;
            return new Step.More(
                    SpnegoTokens.answer(SpnegoTokens.INCOMPLETE, name, done.token(), Bytes.of(mechanism.sign(list))));
        }
        return mechanism.verifies(list, mic.toArray())
                ? completed(done, name, done.token(), Bytes.of(mechanism.sign(list)))
                : new Step.Denied(Denial.ALTERED, "");
    }

    private static Step completed(Step.Done done, String name, Bytes token, Bytes mic) {
        return new Step.Done(
                SpnegoTokens.answer(SpnegoTokens.COMPLETED, name, token, mic), done.account(), done.secret());
    }
}
