/** QUERY_DIRECTORY. A search keeps only its pattern and its place, so a directory of any size costs the same. */
package io.flexcache.smb.file.listing;
