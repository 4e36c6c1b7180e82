package io.flexcache.identity.map;

/** Where a user or group was defined. Where two clash, the one from the earlier source holds. Stored by its place. */
public enum Source {
    FILE("file"),
    COMMAND("command"),
    LDAP("ldap"),
    /** Active Directory, where the case of a name means nothing. */
    ACTIVE_DIRECTORY("ldap");

    private final String word;

    Source(String word) {
        this.word = word;
    }

    public String word() {
        return word;
    }
}
