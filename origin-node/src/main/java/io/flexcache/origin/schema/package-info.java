/** What the origin keeps in the store beside the tree. OriginSchema declares every table. */
package io.flexcache.origin.schema;
