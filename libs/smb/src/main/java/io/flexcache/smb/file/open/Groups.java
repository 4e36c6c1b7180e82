package io.flexcache.smb.file.open;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Values by key, in the order of their adding. A key without values costs nothing. Only the server's loop may call it. */
public final class Groups<K, V> {
    private final Map<K, Set<V>> groups = new HashMap<>();
    private int size;

    public void add(K key, V value) {
        size += groups.computeIfAbsent(key, _ -> new LinkedHashSet<>()).add(value) ? 1 : 0;
    }

    public void remove(K key, V value) {
        Set<V> group = groups.get(key);
        if (group != null && group.remove(value)) {
            size--;
            if (group.isEmpty()) {
                groups.remove(key);
            }
        }
    }

    /** Of all groups together. */
    public int size() {
        return size;
    }

    /** A copy, which later changes leave be. */
    public List<V> of(K key) {
        return List.copyOf(groups.getOrDefault(key, Set.of()));
    }

    public int count(K key) {
        return groups.getOrDefault(key, Set.of()).size();
    }
}
