package io.flexcache.volume;

import io.flexcache.volume.sharing.Claim;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How one request differs from a POSIX one.
 *
 * @param open the name of the caller's open of the file, as in its claims, or empty; its own locks do not stop it
 * @param subject for a removal or a rename, the inode that the name must lead to, or it fails with {@code GUARD_FAILED}
 * @param opens for a create, the open that the new inode starts with, so that no other can come first
 */
public record Terms(Set<Rule> rules, Bytes open, @Nullable InodeId subject, Claim.@Nullable Open opens) {
    public static final Terms POSIX = new Terms(Set.of(), Bytes.EMPTY, null, null);

    /** Peers exchange these by their place. */
    public enum Rule {
        /** A name that is not there stands for the oldest that differs from it only in case. */
        IGNORES_CASE,
        /** A rename fails with {@code EXISTS} in place of replacing. */
        KEEPS_TARGET,
        /** A removal fails with {@code IN_USE} while any site has an enforced open of the inode. */
        IF_CLOSED,
        /** In a create, removal or rename, the directory may be a file too, and the names are those of its streams. */
        STREAMS,
        /** A change to the data leaves the time of modification as it is. */
        KEEPS_TIME,
        /** The caller's server tells its own watchers of the change, so the volume tells only those of other nodes. */
        SELF_REPORTED,
        /** A removal needs no right, and fails with {@code IN_USE} unless the inode is doomed. */
        IF_DOOMED,
        /** A change of attributes may be answered and seen before it is stable, as an unstable write may. */
        UNSTABLE
    }

    public Terms {
        rules = Set.copyOf(rules);
    }

    public boolean has(Rule rule) {
        return rules.contains(rule);
    }

    /** Whether the change may be answered before it is stable. */
    public boolean allowUnstable(Mutation mutation) {
        return has(Rule.UNSTABLE) && mutation instanceof Mutation.SetAttributes;
    }

    public Terms and(Rule rule) {
        Set<Rule> more = EnumSet.of(rule);
        more.addAll(rules);
        return new Terms(more, open, subject, opens);
    }

    public Terms through(Bytes name) {
        return new Terms(rules, name, subject, opens);
    }

    public Terms about(InodeId inode) {
        return new Terms(rules, open, inode, opens);
    }

    public Terms opening(Claim.Open claim) {
        return new Terms(rules, open, subject, claim);
    }
}
