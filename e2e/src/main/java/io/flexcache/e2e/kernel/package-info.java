/**
 * Runs the scripts of {@code e2e/kernel} in an emulated machine, whose Linux kernel mounts the nodes. The caller must
 * be inside the private network that {@code in-testnet} makes.
 */
package io.flexcache.e2e.kernel;
