package io.flexcache.volume;

/** A name in a directory. Cookies start at 3, rise in the order of creation, and last as long as the name. */
public record Entry(Bytes name, InodeId inode, FileType type, long cookie) {}
