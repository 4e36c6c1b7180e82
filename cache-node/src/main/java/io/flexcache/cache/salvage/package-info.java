/**
 * What a revoke leaves behind: finding the changes that the origin will never take, setting their files aside, and
 * copying those out.
 */
package io.flexcache.cache.salvage;
