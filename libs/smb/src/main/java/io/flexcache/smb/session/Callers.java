package io.flexcache.smb.session;

import io.flexcache.identity.map.Identities;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.smb.logon.Account;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Says whom an account's requests run as, under the map and the policy of the moment. */
public final class Callers {
    private static final int NOBODY = 65_534;

    /** The caller is null for an account that is no longer let in. */
    record Resolved(
            IdentityMap map, Policy policy, @Nullable Caller caller) {}

    private final Identities identities;
    private final Supplier<Policy> policy;
    private final Bytes client;

    /** {@code client} is every caller's. */
    public Callers(Identities identities, Supplier<Policy> policy, Bytes client) {
        this.identities = identities;
        this.policy = policy;
        this.client = client;
    }

    Policy policy() {
        return policy.get();
    }

    /** Gives the last answer again if nothing has changed. */
    @SuppressWarnings("ReferenceEquality")
    Resolved resolve(Account account, @Nullable Resolved last) {
        IdentityMap map = identities.current();
        Policy now = policy.get();
        if (last != null && last.map() == map && last.policy() == now) {
            return last;
        }
        Caller caller = account.user(map)
                .map(user -> now.squash().apply(new Caller(user.uid(), user.gid(), user.groups(), client)))
                .orElseGet(this::nobody);
        return new Resolved(map, now, now.admission().admits(account, map) ? caller : null);
    }

    Caller nobody() {
        return new Caller(NOBODY, NOBODY, List.of(), client);
    }

    /** Whether both are one user, whichever way each logged on. */
    boolean areSame(Account one, Account other) {
        IdentityMap map = identities.current();
        return one.hasSecret()
                && (one.equals(other)
                        || (one.user(map).isPresent() && one.user(map).equals(other.user(map))));
    }
}
