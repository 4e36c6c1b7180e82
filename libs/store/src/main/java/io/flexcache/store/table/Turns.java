package io.flexcache.store.table;

import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.Set;

/** Background jobs by key. Those that somebody waits for take turns, ahead of the rest. Only the loop may call it. */
public final class Turns<K> {
    private final SequencedSet<K> awaited = new LinkedHashSet<>();

    public void hurry(K job) {
        awaited.add(job);
    }

    /** Of the jobs that are under way, oldest first, of which there is at least one. */
    public K next(Set<K> jobs) {
        while (!awaited.isEmpty()) {
            K job = awaited.removeFirst();
            if (jobs.contains(job)) {
                awaited.add(job);
                return job;
            }
        }
        return jobs.iterator().next();
    }
}
