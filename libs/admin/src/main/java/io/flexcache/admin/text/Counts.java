package io.flexcache.admin.text;

/** Numbers of things, for sentences. */
public final class Counts {
    private Counts() {}

    /** As in "1 change" and "2 changes". */
    public static String of(long number, String thing) {
        return number + " " + thing + (number == 1 ? "" : "s");
    }
}
