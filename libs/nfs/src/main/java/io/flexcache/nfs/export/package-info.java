/** A volume as every NFS version sees it: the export's rules, file handles, and answers delivered on the event loop. */
package io.flexcache.nfs.export;
