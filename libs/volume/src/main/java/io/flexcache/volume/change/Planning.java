package io.flexcache.volume.change;

import static java.util.Objects.requireNonNull;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Draft;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.Terms;
import io.flexcache.volume.VolumeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One plan in the making: the inodes read so far, their changed copies, and the other effects. */
final class Planning {
    final Caller caller;
    final Instant now;

    private final TreeView tree;
    private final Map<InodeId, Attributes> before = new HashMap<>();
    private final Map<InodeId, Attributes> changed = new LinkedHashMap<>();
    private final List<Effect> steps = new ArrayList<>();

    private Map<InodeId, Instant> shown = Map.of();

    Planning(TreeView tree, Caller caller, Instant now) {
        this.tree = tree;
        this.caller = caller;
        this.now = now;
    }

    static void refuseIf(boolean condition, Failure failure) {
        if (condition) {
            throw new VolumeException(failure);
        }
    }

    static long nextChange(long old, Instant now) {
        long below = Attributes.CHANGE_EPOCH_STEP - 1;
        long micros = now.getEpochSecond() * 1_000_000 + now.getNano() / 1000;
        return Math.max(old + 1, (old & ~below) | (micros & below));
    }

    /** The inode with the changes planned so far. It becomes part of the outcome. */
    Attributes inode(InodeId id) {
        Attributes known = changed.getOrDefault(id, before.get(id));
        if (known == null) {
            known = tree.inode(id);
            before.put(id, known);
        }
        return known;
    }

    InodeId parentOf(InodeId directory) {
        return before.containsKey(directory)
                ? inode(directory).parent()
                : tree.inode(directory).parent();
    }

    /** Looks a name up as the caller. */
    Optional<Entry> entry(InodeId directory, Bytes name) {
        Permissions.requireSearch(caller, inode(directory));
        Planner.checkName(name);
        return has(Terms.Rule.IGNORES_CASE) ? tree.entryIgnoringCase(directory, name) : tree.entry(directory, name);
    }

    boolean has(Terms.Rule rule) {
        return caller.terms().has(rule);
    }

    /** Refuses unless the name leads to the inode that the caller means. */
    void requireMeant(InodeId found) {
        refuseIf(
                caller.terms().subject() != null && !found.equals(caller.terms().subject()), Failure.GUARD_FAILED);
    }

    /**
     * Whether the request only ends a deletion that another began, and so needs no right. It is refused if the inode is no longer
     * doomed, since its caller looked before somebody kept it.
     */
    boolean settles(InodeId id) {
        boolean settles = has(Terms.Rule.IF_DOOMED);
        refuseIf(settles && !inode(id).windows().doomed(), Failure.IN_USE);
        return settles;
    }

    /** Whether the caller has this very inode open, with the right to delete it. */
    boolean isOpenToDelete(InodeId inode) {
        return caller.hasOpened(Ace.DELETE) && inode.equals(caller.terms().subject());
    }

    /** Gives an inode of the plan a change time of the caller's choosing. */
    void showChanged(InodeId inode, Instant time) {
        shown = Map.of(inode, time);
    }

    InodeId allocate() {
        return tree.allocate();
    }

    void put(Draft draft) {
        Attributes attributes = draft.build();
        changed.put(attributes.id(), attributes);
    }

    void add(Effect effect) {
        steps.add(effect);
    }

    Plan finish(InodeId subject) {
        var after = new HashMap<>(before);
        var effects = new ArrayList<Effect>(changed.size() + steps.size());
        for (Attributes inode : changed.values()) {
            Attributes stamped = inode.edit()
                    .changed(now)
                    .windows(inode.windows().withChanged(shown.get(inode.id())))
                    .change(nextChange(inode.change(), now))
                    .build();
            after.put(stamped.id(), stamped);
            effects.add(new Effect.PutInode(stamped));
        }
        effects.addAll(steps);
        var outcome = new Outcome(requireNonNull(after.get(subject)), Map.copyOf(before), Map.copyOf(after), false);
        return new Plan(List.copyOf(effects), outcome);
    }
}
