package io.flexcache.cache.flush;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.peering.codec.QuotaAmounts;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.quota.Amount;
import io.flexcache.volume.quota.Subject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What the journal's changes add to each quota. Only the loop may call it. */
public final class DirtyCharges {
    private record Total(Amount amount, int changes) {}

    private final Map<Long, List<Wire.QuotaAmount>> byChange = new HashMap<>();
    private final Map<Subject, Total> totals = new HashMap<>();

    void add(Wire.Change change) {
        if (change.getChargesCount() > 0) {
            byChange.put(change.getNumber(), change.getChargesList());
            change.getChargesList().forEach(charge -> count(charge, QuotaAmounts.amount(charge), 1));
        }
    }

    void remove(long change) {
        if (!byChange.isEmpty()) {
            requireNonNullElse(byChange.remove(change), List.<Wire.QuotaAmount>of())
                    .forEach(charge -> count(charge, Amount.NONE.minus(QuotaAmounts.amount(charge)), -1));
        }
    }

    private void count(Wire.QuotaAmount charge, Amount amount, int changes) {
        totals.merge(
                QuotaAmounts.subject(charge),
                new Total(amount, changes),
                (one, other) -> one.changes + other.changes == 0
                        ? null
                        : new Total(one.amount.plus(other.amount), one.changes + other.changes));
    }

    public Amount of(Subject subject) {
        return totals.getOrDefault(subject, new Total(Amount.NONE, 0)).amount;
    }

    /** Whether any change adds to the subject's usage, or takes from it. */
    public boolean touch(Subject subject) {
        return totals.containsKey(subject);
    }
}
