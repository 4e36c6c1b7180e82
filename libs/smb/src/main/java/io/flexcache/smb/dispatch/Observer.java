package io.flexcache.smb.dispatch;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Status;

/** Hears of each request that has been answered, on the server's loop. */
public interface Observer {
    void answered(Command command, long nanos, Status status);
}
