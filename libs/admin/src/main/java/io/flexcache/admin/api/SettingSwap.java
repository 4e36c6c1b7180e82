package io.flexcache.admin.api;

/** Asks for a setting to become {@code value} if it still is {@code expected}, as the node spells it. */
public record SettingSwap(String name, String expected, String value) {}
