package io.flexcache.admin.api;

import java.time.Instant;

/** An offer's one line of text, and when it expires. */
public record IssuedOffer(String text, Instant expires) {}
