package io.flexcache.volume.quota;

import java.util.OptionalLong;

/** What a quota's subject uses, and may use. A limit that is not set is empty. */
public record Standing(Amount used, OptionalLong mostBytes, OptionalLong mostFiles) {}
