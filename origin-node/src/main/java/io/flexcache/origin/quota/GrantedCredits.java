package io.flexcache.origin.quota;

import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.peering.PeerId;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.store.table.Keys;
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
    private static final char QUOTAS = 'g';
    private static final long CREDITS = 1;

    /** {@code recall} is zero unless the credit is wanted back. */
    record Credit(Amount amount, long recall) {
        static final Credit NONE = new Credit(Amount.NONE, 0);
    }

    private final Tables tables;
    private final Map<Subject, Map<Peer, Credit>> credits = new LinkedHashMap<>();

    GrantedCredits(Tables tables, Peers peers) {
        this.tables = tables;
        for (Row row : tables.rows(Keys.of(QUOTAS, CREDITS))) {
            var value = new Decoder(row.value());
            peers.find(new PeerId(row.part(3)))
                    .ifPresent(peer -> holders(new Subject(Subject.Kind.of(row.part(1)), row.part(2)))
                            .put(peer, new Credit(new Amount(value.number(), value.number()), 0)));
        }
    }

    private static byte[] key(Subject subject, Peer peer) {
        return Keys.of(
                QUOTAS, CREDITS, subject.kind().code(), subject.id(), peer.id().value());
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
        tables.put(key(subject, peer), Encoder.numbers(credit.amount.bytes(), credit.amount.files()));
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
            tables.delete(key(subject, peer));
        }
    }
}
