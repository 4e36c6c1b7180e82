package io.flexcache.identity.health;

import java.util.logging.Level;
import java.util.logging.Logger;

/** Holds a part's health, and logs each change of it. Any thread may call it. */
public final class HealthLog {
    private static final Logger LOG = Logger.getLogger(HealthLog.class.getName());

    private volatile Health health;

    public HealthLog(Health first) {
        health = first;
    }

    public synchronized void set(Health next) {
        if (!next.equals(health)) {
            health = next;
            LOG.log(next.ready() ? Level.INFO : Level.WARNING, next::message);
        }
    }

    public Health get() {
        return health;
    }
}
