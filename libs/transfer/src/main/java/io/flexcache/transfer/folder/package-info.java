/** Plain folders as a copy's source and sink. They call Linux itself, by descriptor: the JDK cannot find holes, make special files, or keep names and link targets that are not text. */
package io.flexcache.transfer.folder;
