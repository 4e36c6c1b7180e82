/** The fields that the file commands' messages are made of: little-endian numbers, UTF-16 text, times and GUIDs. */
package io.flexcache.smb.file.field;
