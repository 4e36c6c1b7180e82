/** Names and paths: how Windows spells the volume's, which of them a pattern matches, and what a path leads to. */
package io.flexcache.smb.file.name;
