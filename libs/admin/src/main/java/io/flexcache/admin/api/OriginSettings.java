package io.flexcache.admin.api;

/** What can change while an origin runs. */
public record OriginSettings(boolean globalFileLocking) {}
