/** A data folder's small files, which outlive power cuts and damage. The store and a node's settings share them. */
package io.flexcache.volume.file;
