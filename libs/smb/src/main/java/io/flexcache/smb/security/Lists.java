package io.flexcache.smb.security;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.security.Descriptor.Item;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Acls;
import io.flexcache.volume.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A descriptor's list as an inode's, and back, for one owner and group. An entry for the owner or the group is stored as
 * OWNER@ or GROUP@, so that the mode shows it. What new inodes inherit of such an entry stays with that user or group, and
 * only CREATOR OWNER and CREATOR GROUP pass to their owners. So one entry may be stored as two.
 */
record Lists(Trustees trustees, int uid, int gid) {
    static final int INHERITABLE = Ace.FILE_INHERIT | Ace.DIRECTORY_INHERIT;
    static final int INHERITANCE = INHERITABLE | Ace.NO_PROPAGATE | Ace.INHERIT_ONLY;

    /** Stands for having no list. */
    static final List<Ace> OPEN_TO_ALL = List.of(new Ace(Ace.ALLOW, 0, AccessMask.ALL, Ace.EVERYONE));

    /** Stands for an empty list, since an inode that has none goes by its mode. */
    static final List<Ace> CLOSED_TO_ALL = List.of(new Ace(Ace.ALLOW, 0, 0, Bytes.of(Sid.NOBODY)));

    List<Ace> stored(List<Item> items) {
        List<Ace> acl = new ArrayList<>();
        for (Item item : items) {
            int flags = (item.flags() & INHERITANCE) | (item.has(Item.INHERITED) ? Ace.INHERITED : 0);
            int mask = AccessMask.expand(item.mask());
            Ace ace = entry(item, flags, mask);
            Optional<Bytes> role = item.has(Ace.INHERIT_ONLY) ? Optional.empty() : roleOf(ace);
            if (role.isEmpty()) {
                acl.add(ace);
            } else if (item.has(INHERITABLE)) {
                acl.add(new Ace(ace.type(), ace.flags() & ~INHERITANCE, mask, role.get()));
                acl.add(new Ace(ace.type(), ace.flags() | Ace.INHERIT_ONLY, mask, ace.who()));
            } else {
                acl.add(new Ace(ace.type(), ace.flags(), mask, role.get()));
            }
        }
        Status.INVALID_ACL.raiseIf(acl.size() > Acls.MAX_ENTRIES);
        return acl.isEmpty() ? CLOSED_TO_ALL : acl;
    }

    private Ace entry(Item item, int flags, int mask) {
        String sid = item.sid();
        if (sid.equals(Sid.EVERYONE)) {
            return new Ace(item.type(), flags, mask, Ace.EVERYONE);
        }
        if (item.has(Ace.INHERIT_ONLY) && sid.equals(Sid.CREATOR_OWNER)) {
            return new Ace(item.type(), flags, mask, Ace.OWNER);
        }
        if (item.has(Ace.INHERIT_ONLY) && sid.equals(Sid.CREATOR_GROUP)) {
            return new Ace(item.type(), flags | Ace.IS_GROUP, mask, Ace.GROUP);
        }
        return trustees.uid(sid)
                .map(id -> new Ace(item.type(), flags, mask, number(id)))
                .or(() -> trustees.gid(sid).map(id -> new Ace(item.type(), flags | Ace.IS_GROUP, mask, number(id))))
                .orElseGet(() -> new Ace(item.type(), flags, mask, Bytes.of(sid)));
    }

    private static Bytes number(int id) {
        return Bytes.of(Integer.toUnsignedString(id));
    }

    private Optional<Bytes> roleOf(Ace ace) {
        boolean group = (ace.flags() & Ace.IS_GROUP) != 0;
        return ace.who().equals(number(group ? gid : uid))
                ? Optional.of(group ? Ace.GROUP : Ace.OWNER)
                : Optional.empty();
    }

    List<Item> shown(List<Ace> acl) {
        List<Item> items = new ArrayList<>();
        boolean joins = false;
        for (Ace ace : acl.equals(CLOSED_TO_ALL) ? List.<Ace>of() : acl) {
            int flags = (ace.flags() & INHERITANCE) | ((ace.flags() & Ace.INHERITED) != 0 ? Item.INHERITED : 0);
            boolean role = ace.who().equals(Ace.OWNER) || ace.who().equals(Ace.GROUP);
            var item = new Item(ace.type(), flags, ace.mask(), sidOf(ace));
            Item effective = new Item(ace.type(), flags & ~INHERITANCE, ace.mask(), item.sid());
            if (role && item.has(INHERITABLE | Ace.INHERIT_ONLY)) {
                if (!item.has(Ace.INHERIT_ONLY)) {
                    items.add(effective);
                }
                items.add(new Item(
                        ace.type(),
                        flags | Ace.INHERIT_ONLY,
                        ace.mask(),
                        ace.who().equals(Ace.OWNER) ? Sid.CREATOR_OWNER : Sid.CREATOR_GROUP));
            } else if (joins && item.has(Ace.INHERIT_ONLY) && items.getLast().equals(effective)) {
                items.set(items.size() - 1, new Item(ace.type(), flags & ~Ace.INHERIT_ONLY, ace.mask(), item.sid()));
            } else {
                items.add(item);
            }
            joins = role;
        }
        return items;
    }

    private String sidOf(Ace ace) {
        if (ace.isSid()) {
            return ace.who().toString();
        }
        if (ace.isSpecial()) {
            return ace.who().equals(Ace.EVERYONE)
                    ? Sid.EVERYONE
                    : ace.who().equals(Ace.OWNER) ? trustees.user(uid) : trustees.group(gid);
        }
        long id = Long.parseLong(ace.who().toString());
        return id >>> Integer.SIZE != 0
                ? Sid.NOBODY
                : (ace.flags() & Ace.IS_GROUP) != 0 ? trustees.group((int) id) : trustees.user((int) id);
    }
}
