package io.flexcache.volume;

/** One entry of an access control list, with the numbers of RFC 8881 section 6.2.1. */
public record Ace(int type, int flags, int mask, Bytes who) {}
