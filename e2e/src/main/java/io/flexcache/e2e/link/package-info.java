/**
 * A WAN on one machine: a TCP relay with a set delay and bandwidth, which can go silent or be cut.
 */
package io.flexcache.e2e.link;
