/** Serves any volume over SMB 2 and 3. {@link io.flexcache.smb.SmbServer} is the way in, and joins the packages below it. */
package io.flexcache.smb;
