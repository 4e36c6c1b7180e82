package io.flexcache.smb.session;

import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.keys.Signer;
import io.flexcache.smb.logon.Account;
import io.flexcache.smb.negotiate.Agreement;
import io.flexcache.volume.Caller;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/** One user's logon, over one connection or several (MS-SMB2 section 3.3.1.8). */
public final class Session {
    /**
     * How its messages are protected.
     *
     * @param signer the first connection's, which also proves the binding of others
     * @param signs whether every message must be signed, unless it is encrypted
     * @param encrypts whether every message must be encrypted
     */
    record Protection(Signer signer, @Nullable Sealer sealer, boolean signs, boolean encrypts) {}

    private final long id;
    private final Agreement agreement;
    private final Protection protection;
    private final Callers callers;
    private final SequencedMap<Connection, Signer> channels = new LinkedHashMap<>();
    private final Map<Integer, Connected> trees = new HashMap<>();
    private final ChannelSequence sequence = new ChannelSequence();
    private Account account;
    private Callers.@Nullable Resolved resolved;
    private long provenAt;
    private int lastTreeId;

    Session(long id, Agreement agreement, Protection protection, Callers callers, Account account, long nowNanos) {
        this.id = id;
        this.agreement = agreement;
        this.protection = protection;
        this.callers = callers;
        this.account = account;
        provenAt = nowNanos;
    }

    public long id() {
        return id;
    }

    /** That of the connection that it began on. */
    Agreement agreement() {
        return agreement;
    }

    Protection protection() {
        return protection;
    }

    public boolean signs() {
        return protection.signs();
    }

    public boolean encrypts() {
        return protection.encrypts();
    }

    /** What encrypts the messages that the server must, if there are such. */
    public @Nullable Sealer requiredSealer() {
        return encrypts() ? protection.sealer() : null;
    }

    public boolean isOn(Connection connection) {
        return channels.containsKey(connection);
    }

    /** The connection's own key, or else the one that binds it. */
    public Signer signer(Connection connection) {
        return channels.getOrDefault(connection, protection.signer());
    }

    SequencedMap<Connection, Signer> channels() {
        return channels;
    }

    public ChannelSequence sequence() {
        return sequence;
    }

    public Account account() {
        return account;
    }

    /** Whether its key may sign on a connection that it is not on. */
    public boolean signsElsewhere() {
        return agreement().signing().allowsBinding();
    }

    /** A renewal makes no new keys, so one user could renew with tokens that it only passes on from another. */
    boolean mayBecome(Account next) {
        return account.hasSecret() ? callers.areSame(account, next) : !next.hasSecret();
    }

    void renew(Account next, long nowNanos) {
        account = next;
        resolved = null;
        provenAt = nowNanos;
    }

    public boolean hasExpired(long nowNanos) {
        return account instanceof Account.Ticket
                && nowNanos - provenAt >= callers.policy().ticketLifetime().toNanos();
    }

    /** Whether it could log on now as it did. */
    public boolean isWelcome() {
        Callers.Resolved now = resolve();
        return now.caller() != null
                && (encrypts() || !now.policy().requiresEncryption())
                && (signs() || !now.policy().requiresSigning() || !account.hasSecret());
    }

    Caller caller() {
        Caller caller = resolve().caller();
        return caller == null ? callers.nobody() : caller;
    }

    boolean isReadOnly() {
        return callers.policy().isReadOnly();
    }

    private Callers.Resolved resolve() {
        resolved = callers.resolve(account, resolved);
        return resolved;
    }

    public @Nullable Connected tree(int treeId) {
        return trees.get(treeId);
    }

    Map<Integer, Connected> trees() {
        return trees;
    }

    /** Zero and all ones mean no tree. */
    int nextTreeId() {
        do {
            lastTreeId = lastTreeId % Integer.MAX_VALUE + 1;
        } while (trees.containsKey(lastTreeId));
        return lastTreeId;
    }
}
