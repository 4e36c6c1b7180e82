/**
 * What the tests of several modules share: a simulated clock, loop and disk, and stories told on them. It knows no kind
 * of node, and no product code depends on it.
 */
package io.flexcache.testkit;
