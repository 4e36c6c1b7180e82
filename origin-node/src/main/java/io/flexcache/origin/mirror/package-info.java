/**
 * Following another origin, and being followed: the changes between snapshots, applied whole; handing over, and fencing.
 */
package io.flexcache.origin.mirror;
