/** A tree as a stream of items, which is how imports and exports cross the admin API. A source gives the items, and a sink takes them. */
package io.flexcache.admin.transfer;
