package io.flexcache.admin.api;

import java.util.List;

/**
 * What comes of forcing a replica to lead alone.
 *
 * @param loss what may be lost, as sentences
 * @param fenced the other members, which never lead again
 * @param done false unless it was confirmed
 */
public record Forcing(String loss, List<String> fenced, boolean done) {}
