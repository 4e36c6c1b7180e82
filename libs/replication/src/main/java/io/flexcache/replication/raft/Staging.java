package io.flexcache.replication.raft;

import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.Method;
import java.util.Optional;
import org.apache.ratis.server.RaftServer;

/**
 * Ratis looks at a newcomer's progress only when that answers, or when nothing at all is being committed. One that dies as it
 * joins would so block every later change of the members. Ratis offers no call to have it look, so this reaches inside.
 */
final class Staging {
    private Staging() {}

    /** Fails the change that is under way, if its newcomer has been silent for too long. */
    static void check(RaftServer.Division division) {
        synchronized (division) {
            if (call(call(division, "getRole"), "getLeaderState") instanceof Optional<?> state
                    && state.isPresent()
                    && call(state.get(), "inStagingState").equals(true)) {
                var _ = call(state.get(), "checkStaging");
            }
        }
    }

    private static Object call(Object target, String name) {
        try {
            Method method = target.getClass().getDeclaredMethod(name);
            method.setAccessible(true);
            return requireNonNullElse(method.invoke(target), "nothing");
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("This version of Ratis has no " + name, e);
        }
    }
}
