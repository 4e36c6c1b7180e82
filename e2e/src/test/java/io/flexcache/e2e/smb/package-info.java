/** Real nodes under smbj, an SMB client in Java, and beside NFS. */
package io.flexcache.e2e.smb;
