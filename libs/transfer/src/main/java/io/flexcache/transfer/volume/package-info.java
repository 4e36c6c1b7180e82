/** A volume as a copy's source and sink. */
package io.flexcache.transfer.volume;
