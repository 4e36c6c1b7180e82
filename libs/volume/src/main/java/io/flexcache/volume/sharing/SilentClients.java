package io.flexcache.volume.sharing;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.Signal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A node's clients that are silent past their lease, and keep their claims until somebody wants one. The file server
 * bounds their number. Only the loop may call it.
 */
public final class SilentClients {
    private final Map<Bytes, Runnable> onWanted = new LinkedHashMap<>();
    private final Signal fewer = new Signal();

    public void add(Bytes client, Runnable wanted) {
        onWanted.put(client, wanted);
    }

    /** Says whether the client was silent. */
    public boolean remove(Bytes client) {
        boolean was = onWanted.remove(client) != null;
        fewer.raise();
        return was;
    }

    boolean contains(Bytes client) {
        return onWanted.containsKey(client);
    }

    public List<Bytes> all() {
        return List.copyOf(onWanted.keySet());
    }

    /** Asks the file server to end the client if it is silent, and says whether it is. */
    public boolean want(Bytes client) {
        Runnable wanted = onWanted.get(client);
        if (wanted != null) {
            wanted.run();
        }
        return wanted != null;
    }

    /** Throws {@link NotYet} until each silent client among these has been ended, or has spoken. */
    public void displace(List<Bytes> rivals) {
        List<Bytes> silent = rivals.stream().filter(onWanted::containsKey).toList();
        if (!silent.isEmpty()) {
            silent.forEach(this::want);
            throw new NotYet(fewer.next());
        }
    }
}
