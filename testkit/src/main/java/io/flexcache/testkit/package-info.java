/** What the tests of several modules share. No product code depends on it. */
package io.flexcache.testkit;
