package io.flexcache.volume.change;

import static io.flexcache.volume.change.Planning.refuseIf;
import static java.util.Objects.requireNonNullElse;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Draft;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.WindowsAttributes;

/** The rules for changing what only Windows keeps. */
final class WindowsMetadata {
    private WindowsMetadata() {}

    static void checkRights(Planning plan, Attributes inode, NewWindowsAttributes wanted) {
        if (wanted.created() != null || wanted.changed() != null || wanted.dos() != null) {
            refuseIf(!Metadata.may(plan.caller, inode, Ace.WRITE_ATTRIBUTES), Failure.NOT_PERMITTED);
        }
        refuseIf(wanted.control() != null && !Metadata.may(plan.caller, inode, Ace.WRITE_ACL), Failure.NOT_PERMITTED);
        if (wanted.doomed() != null) {
            refuseIf(!plan.isOpenToDelete(inode.id()), Failure.ACCESS_DENIED);
            refuseIf(wanted.doomed() && inode.entries() > 0, Failure.NOT_EMPTY);
            refuseIf(wanted.doomed() && inode.id().equals(InodeId.ROOT), Failure.INVALID);
        }
    }

    static void apply(Planning plan, Draft inode, NewWindowsAttributes wanted) {
        if (wanted.equals(NewWindowsAttributes.NONE)) {
            return;
        }
        Attributes before = inode.build();
        WindowsAttributes was = before.windows();
        inode.created(requireNonNullElse(wanted.created(), before.created()))
                .windows(new WindowsAttributes(
                        requireNonNullElse(wanted.dos(), before.dos()) ^ WindowsAttributes.initialDos(before.type()),
                        requireNonNullElse(wanted.control(), was.control()),
                        requireNonNullElse(wanted.doomed(), was.doomed()),
                        null,
                        was.isStream(),
                        was.streams()));
        if (wanted.changed() != null) {
            plan.showChanged(before.id(), wanted.changed());
        }
    }
}
