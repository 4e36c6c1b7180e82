package io.flexcache.volume;

/** How many bytes a read gave, and the file as it was at that moment. The count is short only at the file's end. */
public record ReadResult(int count, Attributes file) {}
