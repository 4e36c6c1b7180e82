package io.flexcache.store.log;

/** What a store is opened for. */
public enum Opening {
    /** It refuses a log that has lost a durable record. */
    TO_SERVE,
    /** It changes no file, and shows the state before a lost record. */
    TO_READ,
    /** It goes on from the state before a lost record, and sets what follows aside. */
    TO_ACCEPT_LOSS
}
