package io.flexcache.volume;

/** The bits of a mode above the nine for permissions. */
public final class Mode {
    public static final int SET_UID = 04000;
    public static final int SET_GID = 02000;
    public static final int STICKY = 01000;
    public static final int PERMISSIONS = 0777;
    public static final int ALL = 07777;

    private Mode() {}
}
