package io.flexcache.smb.negotiate;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Signing;
import io.flexcache.smb.wire.Sizes;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What holds for one connection.
 *
 * @param encryption null if the client has no cipher of the server's
 */
public record Agreement(
        Dialect dialect,
        Offer offer,
        Signing signing,
        @Nullable Encryption encryption,
        boolean requiresSigning) {
    static final int SIGNING_ENABLED = 0x1;
    static final int SIGNING_REQUIRED = 0x2;

    static final int LEASING = 0x2;
    static final int LARGE_MTU = 0x4;
    static final int MULTI_CHANNEL = 0x8;
    static final int DIRECTORY_LEASING = 0x20;
    static final int ENCRYPTION = 0x40;

    /** What the client said of itself (MS-SMB2 section 2.2.3). */
    public record Offer(UUID guid, int securityMode, int capabilities) {
        public boolean requiresSigning() {
            return (securityMode & SIGNING_REQUIRED) != 0;
        }

        boolean mayBind() {
            return (capabilities & MULTI_CHANNEL) != 0;
        }
    }

    /** Whether a request may cost several credits, and move as much more. */
    public boolean hasLargeTransfers() {
        return dialect != Dialect.SMB_2_0_2;
    }

    public int maxBytes(@Nullable Command command) {
        return hasLargeTransfers() ? Sizes.most(command) : Sizes.CREDIT_BYTES;
    }

    int securityMode() {
        return SIGNING_ENABLED | (requiresSigning ? SIGNING_REQUIRED : 0);
    }

    /** Section 3.3.5.4. Dialect 3.1.1 tells of encryption in a context. */
    int capabilities() {
        int newer = (signing.allowsBinding() ? MULTI_CHANNEL : 0)
                | DIRECTORY_LEASING
                | (dialect == Dialect.SMB_3_1_1 ? 0 : ENCRYPTION);
        return (hasLargeTransfers() ? LEASING | LARGE_MTU : 0)
                | (dialect.isAtLeast(Dialect.SMB_3_0) ? newer & offer.capabilities() : 0);
    }
}
