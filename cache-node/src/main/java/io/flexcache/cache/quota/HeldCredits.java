package io.flexcache.cache.quota;

import static java.util.Objects.requireNonNull;

import io.flexcache.cache.flush.DirtyCharges;
import io.flexcache.cache.flush.Flusher;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.QuotaAmounts;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.quota.Charges;
import io.flexcache.volume.quota.Subject;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The origin's quotas, and the cache's credit for each, kept durably. Only the loop may call it. */
public final class HeldCredits {

    private final Store store;
    private final OriginLink link;
    private final Journal journal;
    private final Flusher flusher;
    private final DirtyCharges dirty;
    private final Map<Subject, Wire.QuotaAmount> credits = new LinkedHashMap<>();
    private Wire.Quotas stored = Wire.Quotas.getDefaultInstance();
    private boolean awaitingFlush;

    public HeldCredits(Store store, OriginLink link, Journal journal, Flusher flusher) {
        this.store = store;
        this.link = link;
        this.journal = journal;
        this.flusher = flusher;
        dirty = journal.charges();
        Wire.Quotas saved = store.tables().get(CacheSchema.QUOTAS);
        if (saved != null) {
            take(saved);
        }
    }

    public void received(Wire.Quotas quotas) {
        if (!quotas.equals(stored)) {
            store.tables().put(CacheSchema.QUOTAS, quotas);
            take(quotas);
        }
        answerRecalls();
    }

    private void take(Wire.Quotas quotas) {
        stored = quotas;
        credits.clear();
        quotas.getCreditsList().forEach(credit -> credits.put(QuotaAmounts.subject(credit), credit));
    }

    private void answerRecalls() {
        credits.forEach((subject, credit) -> {
            if (credit.getRecall() == 0 || store.problem() != null) {
                return;
            }
            if (!dirty.touch(subject)) {
                // After a crash the cache must not find the credit again.
                link.send(
                        Lane.CONTROL,
                        Wire.CacheMessage.newBuilder().setQuotaReturned(credit),
                        store.tables().log().appended());
            } else if (!awaitingFlush) {
                awaitingFlush = true;
                flusher.sendAll();
                Futures.always(journal.shrunk(), () -> {
                    awaitingFlush = false;
                    answerRecalls();
                });
            }
        });
    }

    /** Gives the charges for the plan's entry in the journal. It throws {@link NotYet} while credit is lacking, and the origin's refusal fails that wait. */
    public List<Wire.QuotaAmount> charge(Plan plan) {
        if (credits.isEmpty()) {
            return List.of();
        }
        List<Wire.QuotaAmount> charges = new ArrayList<>();
        Charges.of(plan, credits::containsKey).forEach((subject, difference) -> {
            Wire.QuotaAmount charge =
                    QuotaAmounts.encode(subject, difference.growth()).build();
            if (!difference.fitsIn(
                    QuotaAmounts.amount(requireNonNull(credits.get(subject))).minus(dirty.of(subject)))) {
                throw new NotYet(more(subject, charge));
            }
            charges.add(charge);
        });
        return charges;
    }

    /** The origin decides only once it has the cache's earlier changes, which may have freed enough. */
    private CompletableFuture<?> more(Subject subject, Wire.QuotaAmount wanted) {
        if (dirty.touch(subject)) {
            flusher.sendAll();
            return journal.shrunk();
        }
        link.requireAskable();
        return link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setQuotaWanted(wanted));
    }
}
