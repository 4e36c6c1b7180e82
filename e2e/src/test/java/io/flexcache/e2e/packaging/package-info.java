/**
 * Tests of what is built and handed to a user: the archive, the images and the build's own messages. They run the
 * scripts in {@code packaging} as make does, and then what those made.
 */
package io.flexcache.e2e.packaging;
