/**
 * The origin as a process: its flags, and its parts put together inside Quarkus. Nothing else in this module knows of
 * Quarkus.
 */
package io.flexcache.origin.app;
