package io.flexcache.nfs.v4.state;

import java.time.Duration;

/** The bounds on what clients can make a server hold. */
public final class Limits {
    public static final int OPERATIONS = 128;
    public static final int CLIENTS = 10_000;
    public static final int SESSIONS = 10_000;
    public static final int SESSIONS_PER_CLIENT = 16;
    public static final int SLOTS = 64;

    /** Once there are so many sessions, a new one gets few slots, since each may keep a reply. */
    public static final int WIDE_SESSIONS = 1024;

    public static final int FEW_SLOTS = 4;

    public static final int CACHED_REPLY_BYTES = 2560;
    /** Owners, opens, lock states, locked ranges and delegations, together. */
    public static final int STATES = 262_144;

    public static final int STATES_PER_CLIENT = 65_536;
    public static final int RANGES_PER_LOCK_STATE = 4096;
    /** Past this many states, a client is offered no more delegations. */
    public static final int STATES_FOR_DELEGATION = 16_384;

    /** Clients that are silent past their lease, and the states that they hold together. */
    public static final int SILENT_CLIENTS = 1024;

    public static final int SILENT_STATES = STATES_PER_CLIENT;
    public static final Duration SILENCE = Duration.ofDays(1);

    public static final int LOCK_WAITERS = 1024;
    public static final int OPAQUE_BYTES = 1024;

    private Limits() {}
}
