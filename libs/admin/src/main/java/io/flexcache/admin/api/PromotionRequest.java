package io.flexcache.admin.api;

/** {@code forced} goes ahead without the origin that is followed, and needs {@code confirmed}. */
public record PromotionRequest(boolean forced, boolean confirmed) {}
