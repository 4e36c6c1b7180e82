package io.flexcache.admin.client;

import io.flexcache.admin.api.BackupInfo;
import io.flexcache.admin.api.BackupList;
import io.flexcache.admin.api.BackupRequest;
import io.flexcache.admin.api.BackupVerdict;
import java.time.Duration;

/** An origin's backups as blocking calls, which fail with a {@code UserError}. The origin's status shows their progress. */
public final class BackupClient {
    private static final String PATH = "/v1/origin/backups";
    private static final Duration UNTIL_DONE = Duration.ofDays(30);
    /** An origin tries its bucket for this long. */
    private static final Duration RETRIES = Duration.ofMinutes(1);

    private final Calls calls;
    private final Duration timeout;

    BackupClient(Calls calls, Duration timeout) {
        this.calls = calls;
        this.timeout = timeout;
    }

    public BackupList list(BackupRequest where) {
        return calls.call(PATH + "/list", where, timeout.plus(RETRIES), BackupList.class);
    }

    public BackupInfo create(BackupRequest where) {
        return calls.call(PATH + "/create", where, UNTIL_DONE, BackupInfo.class);
    }

    public BackupVerdict verify(BackupRequest which) {
        return calls.call(PATH + "/verify", which, UNTIL_DONE, BackupVerdict.class);
    }

    /** Gives the bytes that were freed. */
    public long delete(BackupRequest which) {
        return calls.call(PATH + "/delete", which, UNTIL_DONE, Long.class);
    }

    /** Ends another origin's hold, and frees what only that needed. If that origin still runs, it loses data. */
    public long release(BackupRequest which) {
        return calls.call(PATH + "/release", which, UNTIL_DONE, Long.class);
    }
}
