/**
 * Moving cold segments to a bucket, reading them there, and bringing back what is used.
 */
package io.flexcache.bucket.tier;
