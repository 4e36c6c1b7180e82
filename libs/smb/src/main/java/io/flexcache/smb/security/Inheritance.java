package io.flexcache.smb.security;

import io.flexcache.smb.security.Descriptor.Item;
import io.flexcache.volume.Ace;
import java.util.ArrayList;
import java.util.List;

/** What a new inode takes from its directory's list (MS-DTYP section 2.5.3.4). */
record Inheritance(String owner, String group, boolean isDirectory, boolean marksInherited) {
    List<Item> from(List<Item> parent) {
        int mark = marksInherited ? Item.INHERITED : 0;
        List<Item> items = new ArrayList<>();
        for (Item item : parent) {
            boolean applies = item.has(isDirectory ? Ace.DIRECTORY_INHERIT : Ace.FILE_INHERIT);
            boolean passesOn = isDirectory && item.has(Lists.INHERITABLE) && !item.has(Ace.NO_PROPAGATE);
            var effective = new Item(item.type(), mark, AccessMask.expand(item.mask()), holder(item.sid()));
            int onward = (item.flags() & Lists.INHERITABLE) | mark;
            if (applies && passesOn && effective.sid().equals(item.sid()) && effective.mask() == item.mask()) {
                items.add(new Item(item.type(), onward, item.mask(), item.sid()));
                continue;
            }
            if (applies) {
                items.add(effective);
            }
            if (passesOn) {
                items.add(new Item(item.type(), onward | Ace.INHERIT_ONLY, item.mask(), item.sid()));
            }
        }
        return items;
    }

    /** A directory's list that is set: an inheritable entry for a creator stands for the owner here, and is passed on as it is. */
    List<Item> resolved(List<Item> given) {
        List<Item> items = new ArrayList<>();
        for (Item item : given) {
            if (!isDirectory
                    || !item.has(Lists.INHERITABLE)
                    || item.has(Ace.INHERIT_ONLY)
                    || holder(item.sid()).equals(item.sid())) {
                items.add(item);
                continue;
            }
            items.add(new Item(item.type(), item.flags() & ~Lists.INHERITANCE, item.mask(), holder(item.sid())));
            items.add(new Item(item.type(), item.flags() | Ace.INHERIT_ONLY, item.mask(), item.sid()));
        }
        return items;
    }

    private String holder(String sid) {
        return sid.equals(Sid.CREATOR_OWNER) ? owner : sid.equals(Sid.CREATOR_GROUP) ? group : sid;
    }
}
