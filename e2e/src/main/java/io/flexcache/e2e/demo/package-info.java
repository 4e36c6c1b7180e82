/**
 * make demo: the main job from the resources to the bytes, on the local cluster.
 */
package io.flexcache.e2e.demo;
