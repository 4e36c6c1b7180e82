package io.flexcache.origin.quota;

import static java.util.Objects.requireNonNull;

import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Tally;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.quota.Amount;
import io.flexcache.volume.quota.Charges;
import io.flexcache.volume.quota.Subject;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What each subject with a quota uses, kept in the records that change it. A new subject is counted in the background,
 * in inode order; changes to the inodes already passed count as they happen. Only the loop may call it.
 */
final class Usage {
    private static final long ALL = Long.MAX_VALUE;

    private final Loop loop;
    private final Store store;
    private final Set<Subject> subjects = new LinkedHashSet<>();
    private boolean counting;

    Usage(Loop loop, Store store) {
        this.loop = loop;
        this.store = store;
        store.onRecovery(this::resume);
        store.tables().rows(OriginSchema.USAGE.all()).forEach(row -> subjects.add(row.key()));
    }

    private Tally tally(Subject subject) {
        return requireNonNull(store.tables().get(OriginSchema.USAGE, subject));
    }

    private void save(Subject subject, Amount used, long countedUpTo) {
        store.tables().put(OriginSchema.USAGE, subject, new Tally(used, countedUpTo));
    }

    boolean tracks(Subject subject) {
        return subjects.contains(subject);
    }

    /** Tracks these subjects, and no others. */
    void track(Set<Subject> wanted) {
        subjects.stream()
                .filter(subject -> !wanted.contains(subject))
                .forEach(subject -> store.tables().delete(OriginSchema.USAGE, subject));
        subjects.retainAll(wanted);
        wanted.stream().filter(subjects::add).forEach(subject -> save(subject, Amount.NONE, 0));
        resume();
    }

    private void resume() {
        if (!counting && !subjects.isEmpty()) {
            counting = true;
            loop.execute(this::count);
        }
    }

    /** For a folder that has just been made, and so needs no count. */
    void trackNew(Attributes folder) {
        subjects.add(Subject.folder(folder.id()));
        save(Subject.folder(folder.id()), Amount.of(folder), ALL);
    }

    /** So far, while it is being counted. */
    Amount of(Subject subject) {
        return tally(subject).used();
    }

    boolean isCounted(Subject subject) {
        return tally(subject).countedUpTo() == ALL;
    }

    /** Call it in the record that makes the change, before the change. */
    void putting(Attributes inode) {
        Map<Subject, Amount> differences = new LinkedHashMap<>();
        Charges.add(differences, store.tree().find(inode.id()).orElse(null), inode, subjects::contains);
        differences.forEach((subject, difference) -> {
            Tally tally = tally(subject);
            if (inode.id().value() <= tally.countedUpTo()) {
                save(subject, tally.used().plus(difference), tally.countedUpTo());
            }
        });
    }

    private void count() {
        Map<Subject, Tally> open = new LinkedHashMap<>();
        subjects.forEach(subject -> open.put(subject, tally(subject)));
        open.values().removeIf(tally -> tally.countedUpTo() == ALL);
        if (open.isEmpty() || store.problem() != null) {
            counting = false;
        } else if (!store.isReadyFor(List.of())) {
            Futures.always(store.progress(), this::count);
        } else {
            store.tables().atomically(() -> step(open));
            loop.execute(this::count);
        }
    }

    private void step(Map<Subject, Tally> open) {
        int limit = store.geometry().rowsPerStep();
        long from = open.values().stream().mapToLong(Tally::countedUpTo).min().orElseThrow();
        List<Attributes> inodes = store.tree().after(new InodeId(from), limit);
        long reached = inodes.size() < limit ? ALL : inodes.getLast().id().value();
        for (Attributes inode : inodes) {
            Subject.of(inode)
                    .forEach(subject -> open.computeIfPresent(
                            subject,
                            (_, tally) -> inode.id().value() <= tally.countedUpTo()
                                    ? tally
                                    : new Tally(tally.used().plus(Amount.of(inode)), tally.countedUpTo())));
        }
        open.forEach((subject, tally) -> save(subject, tally.used(), Math.max(reached, tally.countedUpTo())));
    }
}
