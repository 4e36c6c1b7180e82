package io.flexcache.nfs.v4.state;

import io.flexcache.volume.InodeId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** This node's clients' opens and delegations, by file. */
public final class FileIndex {
    private final Map<InodeId, List<State>> states = new HashMap<>();

    void add(State state) {
        states.computeIfAbsent(state.file(), _ -> new ArrayList<>(2)).add(state);
    }

    void remove(State state) {
        List<State> ofFile = states.get(state.file());
        if (ofFile != null && ofFile.remove(state) && ofFile.isEmpty()) {
            states.remove(state.file());
        }
    }

    public boolean isInUse(InodeId file) {
        return states.containsKey(file);
    }

    /** The clients whose opens deny any of this access. */
    List<Client> deniers(InodeId file, int access) {
        return states.getOrDefault(file, List.of()).stream()
                .filter(state -> state instanceof OpenState open && (open.deny() & access) != 0)
                .map(State::holder)
                .toList();
    }

    /** What a user's opens at that state's client were granted. */
    public int rights(State state, int uid) {
        int own = state instanceof OpenState open ? open.rightsOf(uid) : 0;
        return own != 0
                ? own
                : states.getOrDefault(state.file(), List.of()).stream()
                        .filter(other -> other.holder().equals(state.holder()))
                        .mapToInt(other -> other instanceof OpenState open ? open.rightsOf(uid) : 0)
                        .reduce(0, (a, b) -> a | b);
    }

    public Optional<Delegation> delegation(InodeId file, Client holder) {
        return find(file, Delegation.class, delegation -> delegation.holder().equals(holder));
    }

    <T extends State> Optional<T> find(InodeId file, Class<T> kind, Predicate<T> test) {
        for (State state : states.getOrDefault(file, List.of())) {
            if (kind.isInstance(state) && test.test(kind.cast(state))) {
                return Optional.of(kind.cast(state));
            }
        }
        return Optional.empty();
    }
}
