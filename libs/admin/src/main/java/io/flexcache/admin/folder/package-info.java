/** How a command finds the node that runs on a data folder. Only the file's owner can read it. */
package io.flexcache.admin.folder;
