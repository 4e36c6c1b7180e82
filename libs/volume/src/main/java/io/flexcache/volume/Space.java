package io.flexcache.volume;

/** A volume's capacity and what is left of it. */
public record Space(long totalBytes, long freeBytes) {}
