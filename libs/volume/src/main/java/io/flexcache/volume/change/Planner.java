package io.flexcache.volume.change;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mode;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Terms;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import java.time.Instant;

/** Turns a mutation into effects, or refuses it with a {@link VolumeException}. It reads no inode that it can spare. */
public final class Planner {
    public static final int MAX_LINKS = 65_000;
    public static final int MAX_TARGET_BYTES = 4096;
    /** The names and values of one inode's extended attributes, together. */
    public static final int MAX_XATTR_BYTES = 64 << 10;

    private Planner() {}

    public static Plan plan(TreeView tree, Caller caller, Mutation mutation, Instant now) {
        var planning = new Planning(tree, caller, now);
        boolean streams = planning.has(Terms.Rule.STREAMS);
        InodeId subject = switch (mutation) {
            case Mutation.Create create when streams -> new Streams(planning).create(create);
            case Mutation.Remove remove when streams -> new Streams(planning).remove(remove);
            case Mutation.Rename rename when streams -> new Streams(planning).rename(rename);
            case Mutation.Create create -> new Creation(planning).create(create);
            case Mutation.Link link -> new Naming(planning).link(link);
            case Mutation.Remove remove -> new Naming(planning).remove(remove);
            case Mutation.Rename rename -> new Naming(planning).rename(rename);
            case Mutation.SetAttributes set -> new Metadata(planning).set(set);
            case Mutation.SetXattr set -> new Metadata(planning).setXattr(set);
            case Mutation.Write write -> new Content(planning).write(write);
            case Mutation.Allocate allocate -> new Content(planning).allocate(allocate);
            case Mutation.Deallocate deallocate -> new Content(planning).deallocate(deallocate);
        };
        return planning.finish(subject);
    }

    /** The plan sets the target's attributes, and has no effect for the data, which only the origin's store can share. */
    public static Plan plan(TreeView tree, Caller caller, Copy copy, Instant now) {
        var planning = new Planning(tree, caller, now);
        return planning.finish(new Content(planning).copy(copy));
    }

    /** The root of a new volume. */
    public static Attributes root(Instant now) {
        return Creation.blank(InodeId.ROOT, FileType.DIRECTORY, now)
                .mode(Mode.PERMISSIONS)
                .build();
    }

    /** Fails for what can be no name. "." and ".." pass, since they can be looked up. */
    public static void checkName(Bytes name) {
        if (name.length() > Volume.MAX_NAME_BYTES) {
            throw new VolumeException(Failure.NAME_TOO_LONG);
        }
        if (name.length() == 0) {
            throw new VolumeException(Failure.INVALID, "A name cannot be empty");
        }
        for (byte b : name.toArray()) {
            if (b == '/' || b == 0) {
                throw new VolumeException(Failure.INVALID, "A name cannot hold a slash or a zero byte");
            }
        }
    }
}
