/** A store in a folder of the host: its identity, lock and format, opening it with its loop, and checking it while its node is stopped. */
package io.flexcache.store.folder;
