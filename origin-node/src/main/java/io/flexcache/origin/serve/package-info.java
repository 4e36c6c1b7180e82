/**
 * The volume as the origin's own clients use it. They pass the same gate as any cache.
 */
package io.flexcache.origin.serve;
