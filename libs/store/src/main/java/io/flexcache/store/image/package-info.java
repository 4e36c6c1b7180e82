/**
 * A store's image: its rows at one moment, and the segments that they point into. A running store gives one without stopping,
 * and a new folder is made from one.
 */
package io.flexcache.store.image;
