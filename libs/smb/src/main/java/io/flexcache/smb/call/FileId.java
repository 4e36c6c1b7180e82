package io.flexcache.smb.call;

/** A client's name for an open. */
public record FileId(long persistent, long transitory) {
    /** In a chain of related requests: the file of the request before. */
    public static final FileId RELATED = new FileId(-1, -1);
}
