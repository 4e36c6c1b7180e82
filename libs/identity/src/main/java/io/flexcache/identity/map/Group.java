package io.flexcache.identity.map;

/** A group's name. Who is in it is said by each {@link User}. The constructor throws a {@link UserError} for what {@link Rules} refuses. */
public record Group(String name, int gid, String sid, Source source) {
    /** An empty SID becomes the one that Windows and Samba know Unix groups by. */
    public Group {
        Rules.name(name);
        sid = sid.isEmpty() ? "S-1-22-2-" + Integer.toUnsignedString(gid) : sid;
        Rules.sid(sid);
    }
}
