package io.flexcache.volume.change;

import static io.flexcache.volume.change.Planning.refuseIf;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Draft;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.Terms;
import io.flexcache.volume.Volume;
import io.flexcache.volume.WindowsAttributes;

/** The rules for changing a file's data. A node that knows the file's extents then corrects the bytes used. */
final class Content {
    private final Planning plan;

    Content(Planning plan) {
        this.plan = plan;
    }

    InodeId write(Mutation.Write write) {
        Attributes file = writable(write.inode());
        int count = write.data().remaining();
        refuseIf(count > Volume.MAX_TRANSFER_BYTES, Failure.INVALID);
        long size = Math.max(file.size(), end(write.offset(), count));
        if (count > 0) {
            plan.put(resized(file, size).usedBytes(file.usedBytes() + Math.min(count, size - file.usedBytes())));
            plan.add(new Effect.WriteData(file.id(), write.offset(), write.data()));
        }
        return file.id();
    }

    InodeId allocate(Mutation.Allocate allocate) {
        Attributes file = writable(allocate.inode());
        refuseIf(allocate.length() == 0, Failure.INVALID);
        long end = end(allocate.offset(), allocate.length());
        if (end > file.size() || file.usedBytes() < file.size()) {
            plan.put(resized(file, Math.max(end, file.size())));
        }
        return file.id();
    }

    InodeId deallocate(Mutation.Deallocate hole) {
        Attributes file = writable(hole.inode());
        refuseIf(hole.length() == 0, Failure.INVALID);
        long end = Math.min(file.size(), end(hole.offset(), hole.length()));
        if (hole.offset() < end) {
            boolean whole = hole.offset() == 0 && end == file.size();
            plan.put(resized(file, file.size()).usedBytes(whole ? 0 : file.usedBytes()));
            plan.add(new Effect.PunchHole(file.id(), hole.offset(), end));
        }
        return file.id();
    }

    InodeId copy(Copy copy) {
        Attributes source = plan.inode(copy.source());
        Permissions.requireRead(plan.caller, source);
        refuseIf(copy.target().isInSnapshot(), Failure.READ_ONLY);
        Attributes target = writable(copy.target());
        long from = copy.sourceOffset();
        refuseIf(from < 0 || copy.length() < 0 || copy.length() > source.size() - from, Failure.INVALID);
        long count = copy.count(source);
        long size = Math.max(target.size(), end(copy.targetOffset(), count));
        refuseIf(copy.source().equals(copy.target()) && Math.abs(from - copy.targetOffset()) < count, Failure.INVALID);
        if (count > 0) {
            plan.put(resized(target, size).usedBytes(target.usedBytes() + Math.min(count, size - target.usedBytes())));
        }
        return target.id();
    }

    /** The file after any change to its data. */
    Draft resized(Attributes file, long size) {
        // The write would be lost with the file, unless its caller had that open already and so knows.
        refuseIf(file.windows().doomed() && !plan.caller.hasOpened(Ace.WRITE_DATA), Failure.ACCESS_DENIED);
        return file.edit()
                .windows(file.windows().withDosChanges(file.windows().dosChanges() & ~WindowsAttributes.ARCHIVE))
                .size(size)
                .usedBytes(Math.min(size, file.usedBytes()))
                .modified(plan.has(Terms.Rule.KEEPS_TIME) ? file.modified() : plan.now)
                .mode(plan.caller.uid() == 0 ? file.mode() : Metadata.withoutPrivilege(file.mode()));
    }

    private Attributes writable(InodeId id) {
        Attributes file = plan.inode(id);
        Permissions.requireWrite(plan.caller, file);
        return file;
    }

    private static long end(long offset, long length) {
        refuseIf(offset < 0 || length < 0 || length > Long.MAX_VALUE - offset, Failure.FILE_TOO_LARGE);
        return offset + length;
    }
}
