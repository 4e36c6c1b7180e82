package io.flexcache.origin.quota;

import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.SubjectAt;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.quota.Amount;
import io.flexcache.volume.quota.Subject;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What each write-back cache may add to each quota, kept durably. A credit shrinks only as it is flushed, when the cache
 * answers its recall, or when the cache holds no write delegation. Only the loop may call it.
 */
final class GrantedCredits {
    /** {@code recall} is zero unless the credit is wanted back. */
    record Credit(Amount amount, long recall) {
        static final Credit NONE = new Credit(Amount.NONE, 0);
    }

    private final Tables tables;
    private final Map<Subject, Map<Peer, Credit>> credits = new LinkedHashMap<>();

    GrantedCredits(Tables tables, Peers peers) {
        this.tables = tables;
        for (Row<SubjectAt, Amount> row : tables.rows(OriginSchema.QUOTA_CREDITS.all())) {
            peers.find(row.key().cache())
                    .ifPresent(peer -> holders(row.key().subject()).put(peer, new Credit(row.value(), 0)));
        }
    }

    private Map<Peer, Credit> holders(Subject subject) {
        return credits.computeIfAbsent(subject, _ -> new LinkedHashMap<>());
    }

    /** Nothing unless the cache has asked for credit, and has not returned it. */
    Optional<Credit> find(Subject subject, Peer peer) {
        return Optional.ofNullable(credits.getOrDefault(subject, Map.of()).get(peer));
    }

    Amount heldBy(Subject subject, Predicate<Peer> which) {
        return credits.getOrDefault(subject, Map.of()).entrySet().stream()
                .filter(held -> which.test(held.getKey()))
                .map(held -> held.getValue().amount)
                .reduce(Amount.NONE, Amount::plus);
    }

    void raise(Subject subject, Peer peer, Amount least) {
        Credit credit = find(subject, peer).orElse(Credit.NONE);
        if (!least.fitsIn(credit.amount)) {
            save(subject, peer, new Credit(credit.amount.max(least), credit.recall));
        }
    }

    void spend(Subject subject, Peer peer, Amount charge) {
        find(subject, peer)
                .ifPresent(credit -> save(
                        subject, peer, new Credit(credit.amount.minus(charge).growth(), credit.recall)));
    }

    private void save(Subject subject, Peer peer, Credit credit) {
        tables.put(OriginSchema.QUOTA_CREDITS, new SubjectAt(subject, peer.id()), credit.amount);
        Credit before = holders(subject).put(peer, credit);
        tables.onUndo(() -> holders(subject).compute(peer, (_, _) -> before));
    }

    /** Gives the caches that have yet to be told. */
    List<Peer> recall(Subject subject, Predicate<Peer> which, long number) {
        List<Peer> recalled = holders(subject).entrySet().stream()
                .filter(held -> which.test(held.getKey()) && held.getValue().recall == 0)
                .map(Map.Entry::getKey)
                .toList();
        recalled.forEach(
                peer -> holders(subject).computeIfPresent(peer, (_, credit) -> new Credit(credit.amount, number)));
        return recalled;
    }

    void returned(Subject subject, Peer peer, long recall) {
        if (recall != 0 && find(subject, peer).orElse(Credit.NONE).recall == recall) {
            end(subject, peer);
        }
    }

    void endAll(Peer peer) {
        credits.keySet().forEach(subject -> end(subject, peer));
    }

    void keepOnly(Set<Subject> subjects) {
        for (Subject gone : credits.keySet().stream()
                .filter(subject -> !subjects.contains(subject))
                .toList()) {
            List.copyOf(holders(gone).keySet()).forEach(peer -> end(gone, peer));
            credits.remove(gone);
        }
    }

    private void end(Subject subject, Peer peer) {
        if (holders(subject).remove(peer) != null) {
            tables.delete(OriginSchema.QUOTA_CREDITS, new SubjectAt(subject, peer.id()));
        }
    }
}
