/** What the store keeps in its rows. {@link io.flexcache.store.schema.StoreSchema} declares every table; the other classes are values that are too large to stand in it. */
package io.flexcache.store.schema;
